package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.server.internal.access.Caller;
import dev.ledgerwitness.server.internal.config.Address;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.log.Logs;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.net.Socket;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class BodyTest {
    @Test
    void aRequestThatWaitsForItsAnswerNoLongerHoldsItsBody() throws IOException {
        CompletableFuture<Reference<byte[]>> read = new CompletableFuture<>();
        Promise<Reply> answer = Promise.promise();
        Route route = Route.post(
                "/wait",
                exchange -> exchange.body("the body", 100).compose(bytes -> {
                    read.complete(new WeakReference<>(bytes));
                    return answer.future();
                }));
        ListenerLimits limits = ListenerLimits.of(Settings.defaults());
        Vertx vertx = Vertx.vertx();
        try {
            Listener listener = new Listener(
                    vertx,
                    new Address("127.0.0.1", 0),
                    Optional.empty(),
                    limits,
                    1,
                    () -> new EventLoop(
                            vertx,
                            List.of(route),
                            router -> {},
                            new Gate(header -> new Caller.Anonymous(), false),
                            limits,
                            new SimpleMeterRegistry()));
            try (Socket socket = new Socket("127.0.0.1", listener.address().port())) {
                socket.getOutputStream()
                        .write("POST /wait HTTP/1.1\r\nHost: test\r\nContent-Length: 4\r\n\r\nbody".getBytes(UTF_8));
                Reference<byte[]> body = Logs.await(read);
                Logs.awaitThat("the body is collected", () -> {
                    System.gc();
                    return body.refersTo(null);
                });
                answer.complete(Reply.text("done"));
            }
        } finally {
            vertx.close().await();
        }
    }
}
