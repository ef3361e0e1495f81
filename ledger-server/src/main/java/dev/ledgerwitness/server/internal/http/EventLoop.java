package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.units.ByteSizes;
import dev.ledgerwitness.server.internal.config.IpRange;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.net.InetAddress;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One event loop's share of a listener: its connections, their deadlines, and a router of its own. */
final class EventLoop {
    static final int MAX_LINE_BYTES = 4096;
    static final int MAX_HEADER_BYTES = 8192;

    private static final String WRONG_METHOD = "method_not_allowed";
    private static final Logger LOG = LoggerFactory.getLogger(EventLoop.class);

    private final IdentityHashMap<HttpConnection, Connection> connections = new IdentityHashMap<>();
    private final Gate gate;
    private final ListenerLimits limits;
    private final TimeSlicer checks;
    private final TimeSlicer reads;
    private final Router router;
    private final RouteMetrics unrouted;
    private final Counter refusedConnections;

    /** @param pages adds files that say nothing of the log, which the gate does not keep from anyone */
    EventLoop(
            Vertx vertx,
            List<Route> routes,
            Consumer<Router> pages,
            Gate gate,
            ListenerLimits limits,
            MeterRegistry registry) {
        this.gate = gate;
        this.limits = limits;
        // Each kind has its own queue, so that a flood of anchors holds up no client's sync.
        Consumer<Runnable> soon = task -> vertx.setTimer(1, timer -> task.run());
        checks = new TimeSlicer("anchors", soon, System::nanoTime, limits.unchecked());
        reads = new TimeSlicer("requests for proofs", soon, System::nanoTime, limits.unread());
        unrouted = new RouteMetrics(registry, "other");
        refusedConnections = Counter.builder("ledger.http.connections.refused")
                .description("Connections closed at once because a cap was reached")
                .register(registry);
        router = Router.router(vertx);
        Map<String, StringJoiner> allowed = new LinkedHashMap<>();
        for (Route route : routes) {
            RouteMetrics metrics = new RouteMetrics(registry, route.method() + " " + route.path());
            var mounted = router.route(route.pattern()).handler(routing -> exchange(routing, route, metrics));
            for (HttpMethod method : route.methods()) {
                mounted.method(method);
                allowed.computeIfAbsent(route.pattern(), first -> new StringJoiner(", "))
                        .add(method.name());
            }
        }
        allowed.forEach((pattern, methods) ->
                router.route(pattern).handler(routing -> wrongMethod(routing.request(), methods.toString())));
        pages.accept(router);
        for (int status : List.of(400, 404, 405, 406, 415, 500)) {
            router.errorHandler(
                    status,
                    routing -> refuseUnrouted(
                            routing.request(), unmatched(routing, status).reply()));
        }
    }

    HttpServer serve(HttpServer server) {
        return server.connectionHandler(this::accept)
                .requestHandler(this::handle)
                .invalidRequestHandler(
                        request -> refuse(request, unreadable(request).reply()))
                .exceptionHandler(EventLoop::dropped);
    }

    /** One sweep now and then costs less than a timer for each request. */
    void enforceDeadlines() {
        long now = System.nanoTime();
        List.copyOf(connections.values()).forEach(connection -> connection.enforceDeadlines(now));
    }

    private void accept(HttpConnection socket) {
        socket.exceptionHandler(EventLoop::dropped);
        Optional<InetAddress> peer =
                Optional.ofNullable(socket.remoteAddress()).flatMap(address -> IpRange.literal(address.hostAddress()));
        if (peer.isEmpty() || !limits.connections().tryOpen(peer.get())) {
            refusedConnections.increment();
            socket.close();
            return;
        }
        Connection connection = new Connection(socket, peer.get(), limits.idle());
        connections.put(socket, connection);
        socket.closeHandler(closed -> {
            connections.remove(socket);
            limits.connections().closed(connection.peer());
            connection.closed();
        });
    }

    private static void dropped(Throwable cause) {
        LOG.debug("a connection failed: {}", cause.getClass().getSimpleName());
    }

    private void handle(HttpServerRequest request) {
        Connection connection = connections.get(request.connection());
        if (connection == null) {
            return;
        }
        gate.keepFromCaches(request.response());
        if (request.version() != HttpVersion.HTTP_2 && request.response().writeQueueFull()) {
            // The client pipelines without reading. Its next request waits, or replies would pile up without bound.
            request.pause().response().drainHandler(drained -> {
                request.response().drainHandler(null);
                router.handle(request);
                request.resume();
            });
            return;
        }
        connection.touch();
        router.handle(request);
    }

    private void exchange(RoutingContext routing, Route route, RouteMetrics metrics) {
        Connection connection = connections.get(routing.request().connection());
        if (connection != null) {
            new Exchange(routing, route, gate, connection, limits, checks, reads).run(metrics);
        }
    }

    private static Problem unmatched(RoutingContext routing, int status) {
        HttpServerRequest request = routing.request();
        String target = Text.quote(request.method().name() + " " + request.path());
        return switch (status) {
            case 404 -> new Problem(Code.NOT_FOUND, "there is no route for " + target + "; /openapi.json lists them");
            case 405 -> new Problem(status, WRONG_METHOD, "this path does not take " + target);
            case 500 -> Problem.of(routing.failure());
            default ->
                new Problem(
                        Code.MALFORMED,
                        "the request needs a valid Host header, and a path and query without broken percent-encoding");
        };
    }

    private static Problem unreadable(HttpServerRequest request) {
        Throwable cause = request.decoderResult().cause();
        String tooLarge = Code.TOO_LARGE.wireName();
        if (cause instanceof TooLongHttpLineException) {
            return new Problem(
                    414, tooLarge, "the request line is over the limit of " + ByteSizes.format(MAX_LINE_BYTES));
        }
        if (cause instanceof TooLongHttpHeaderException) {
            return new Problem(
                    431, tooLarge, "the headers are over the limit of " + ByteSizes.format(MAX_HEADER_BYTES));
        }
        // The decoder's own message may repeat a header, and so a token.
        return new Problem(Code.MALFORMED, "the request line or a header is not valid HTTP");
    }

    private void wrongMethod(HttpServerRequest request, String allowed) {
        String detail = "this path takes " + allowed + ", not "
                + Text.quote(request.method().name());
        refuseUnrouted(request, new Problem(405, WRONG_METHOD, detail).reply().with(HttpHeaders.ALLOW, allowed));
    }

    /** Only a reader learns which paths and methods there are. */
    private void refuseUnrouted(HttpServerRequest request, Reply reply) {
        refuse(
                request,
                gate.refusal(Gate.Audience.READERS, () -> gate.identify(request))
                        .map(Problem::reply)
                        .orElse(reply));
    }

    private void refuse(HttpServerRequest request, Reply reply) {
        unrouted.record(reply.status(), 0);
        if (!request.response().headWritten() && !request.response().closed()) {
            reply.sendTo(request);
        }
    }
}
