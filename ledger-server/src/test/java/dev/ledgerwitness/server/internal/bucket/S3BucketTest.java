package dev.ledgerwitness.server.internal.bucket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.ledgerwitness.server.testing.ServerHandle;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class S3BucketTest {
    private final Map<String, String> before = new HashMap<>();

    @BeforeEach
    void giveCredentials() {
        Map.of("aws.accessKeyId", "id", "aws.secretAccessKey", "secret", "aws.disableEc2Metadata", "true")
                .forEach((name, value) -> before.put(name, System.setProperty(name, value)));
    }

    @AfterEach
    void takeThemBack() {
        before.forEach((name, value) -> System.getProperties().compute(name, (key, ours) -> value));
    }

    /** MinIO does this once it has given up waiting for a request's body, as when its sender was paused. */
    @Test
    void aConnectionOnWhichEveryRequestFailsIsGivenUp() throws IOException {
        List<Integer> ports = new CopyOnWriteArrayList<>();
        HttpServer store = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        store.createContext("/", exchange -> {
            ports.add(exchange.getRemoteAddress().getPort());
            exchange.sendResponseHeaders(exchange.getRemoteAddress().getPort() == ports.get(0) ? 499 : 200, 1);
            exchange.getResponseBody().write('x');
            exchange.close();
        });
        store.start();
        URI endpoint = URI.create("http://127.0.0.1:" + store.getAddress().getPort());
        try (Bucket bucket = new S3Bucket(
                new BucketAddress("logs", "a/"), Optional.of(endpoint), "us-east-1", ServerHandle.PATIENCE)) {
            for (int i = 0; i < 2; i++) {
                assertThatThrownBy(() -> bucket.get("key")).hasMessageContaining("HTTP 499");
            }
            IntStream.range(0, 100).forEach(i -> assertThat(bucket.get("key")).isPresent());
            assertThat(ports.subList(ports.size() - 2, ports.size()))
                    .as("connections are kept again")
                    .containsOnly(ports.get(ports.size() - 1));
        } finally {
            store.stop(0);
        }
    }
}
