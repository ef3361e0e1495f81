package dev.ledgerwitness.client.internal.base.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetryTest {
    private final Queue<String> script = new ConcurrentLinkedQueue<>();
    private final AtomicInteger requests = new AtomicInteger();
    private HttpServer server;
    private URI url;

    /** Each step of the script is a status, perhaps with a {@code Retry-After}. */
    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                requests.incrementAndGet();
                exchange.getRequestBody().readAllBytes();
                String[] step = script.remove().split("/");
                if (step.length > 1) {
                    exchange.getResponseHeaders().add("Retry-After", step[1]);
                }

                exchange.sendResponseHeaders(Integer.parseInt(step[0]), -1);
            }
        });
        server.start();
        url = URI.create("http://127.0.0.1:" + server.getAddress().getPort());
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    @ParameterizedTest
    @CsvSource({
        "502 200, 200, 2",
        "408 504 200, 200, 3",
        "429/1 200, 200, 2",
        "500 503 502 200, 502, 3",
        "503/60 200, 503, 1",
        "413/1 200, 413, 1",
        "404 200, 404, 1"
    })
    void readsAndWritesFollowOnePolicy(String steps, int status, int attempts) {
        List<Supplier<Http.Reply>> both =
                List.of(() -> Http.DEFAULT.get(url, 100), () -> Http.DEFAULT.post(url, Map.of(), new byte[1], 100));
        for (Supplier<Http.Reply> request : both) {
            script.clear();
            script.addAll(List.of(steps.split(" ")));
            assertThat(request.get().status()).isEqualTo(status);
            assertThat(requests.getAndSet(0)).isEqualTo(attempts);
        }
    }

    @Test
    void aCallerThatPacesItselfGetsOneAttempt() {
        script.addAll(List.of("503/1", "200"));
        assertThat(Http.DEFAULT.withoutRetries().get(url, 100).retryAfter()).contains(Duration.ofSeconds(1));
    }

    @Test
    void noPauseOutlastsTheDeadline() {
        script.addAll(List.of("503/5", "200"));
        Duration limit = Duration.ofSeconds(5);
        assertThat(Http.DEFAULT.within(limit, limit).get(url, 100).status()).isEqualTo(503);
    }
}
