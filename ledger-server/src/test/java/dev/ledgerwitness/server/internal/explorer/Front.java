package dev.ledgerwitness.server.internal.explorer;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerHandle;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;

/** A reverse proxy that puts a log under a path prefix, records what is asked, and can alter the replies. */
final class Front implements AutoCloseable {
    private static final String PREFIX = "/logs/main";

    final List<String> requests = new CopyOnWriteArrayList<>();

    private final Map<String, UnaryOperator<Answered>> alterations = new ConcurrentHashMap<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final ServerHandle log;
    private final HttpServer proxy;

    Front(ServerHandle log) throws IOException {
        this.log = log;
        proxy = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        proxy.setExecutor(threads);
        proxy.createContext(PREFIX + "/", this::forward);
        proxy.start();
    }

    String page() {
        return "http://127.0.0.1:" + proxy.getAddress().getPort() + PREFIX + "/";
    }

    void alter(String path, UnaryOperator<Answered> change) {
        alterations.put(path, change);
    }

    void rewrite(String path, UnaryOperator<String> change) {
        alter(
                path,
                reply -> new Answered(
                        reply.status(),
                        reply.headers(),
                        change.apply(reply.text()).getBytes(UTF_8)));
    }

    void reset() {
        alterations.clear();
        requests.clear();
    }

    private void forward(HttpExchange exchange) throws IOException {
        try (exchange) {
            String target = exchange.getRequestURI().toString().substring(PREFIX.length());
            requests.add(exchange.getRequestMethod() + " " + target);
            String authorization = exchange.getRequestHeaders().getFirst("Authorization");
            Answered reply = alterations
                    .getOrDefault(target.replaceFirst("\\?.*", ""), UnaryOperator.identity())
                    .apply(authorization == null ? log.get(target) : log.get(target, "Authorization", authorization));
            // One by one, which lets the length below replace the log's whatever its case.
            reply.headers().forEach(exchange.getResponseHeaders()::put);
            exchange.sendResponseHeaders(reply.status(), reply.body().length);
            exchange.getResponseBody().write(reply.body());
        }
    }

    @Override
    public void close() {
        proxy.stop(0);
        threads.shutdownNow();
    }
}
