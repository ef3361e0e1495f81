package dev.ledgerwitness.client.internal.base.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class CredentialsTest {
    private static final Optional<BearerToken> TOKEN = Optional.of(new BearerToken("secret", false));

    /** Each request's path and {@code Authorization}. */
    private final List<String> seen = new CopyOnWriteArrayList<>();

    private HttpServer server;
    private Http http;

    @BeforeEach
    void start() throws IOException {
        server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.createContext("/", exchange -> {
            try (exchange) {
                String path = exchange.getRequestURI().getPath();
                String authorization = exchange.getRequestHeaders().getFirst("Authorization");
                seen.add(path + " " + authorization);
                exchange.getResponseHeaders().add("Location", url("/elsewhere").toString());
                int status = path.endsWith("moved") ? 307 : 200;
                exchange.sendResponseHeaders(authorization == null && !path.endsWith("open") ? 401 : status, -1);
            }
        });
        server.start();
        http = Http.DEFAULT.with(new Credentials(url("/log/").toString(), TOKEN));
    }

    @AfterEach
    void stop() {
        server.stop(0);
    }

    private URI url(String path) {
        return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + path);
    }

    private int get(String path) {
        return http.get(url(path), 100).status();
    }

    @Test
    void readsCarryTheTokenOnlyOnceTheLogHasAsked() {
        http.post(url("/log/open"), Map.of(), new byte[1], 100);
        assertThat(List.of(get("/log/open"), get("/log/a"), get("/log/b"))).containsOnly(200);

        assertThat(seen)
                .containsExactly(
                        "/log/open Bearer secret",
                        "/log/open null",
                        "/log/a null",
                        "/log/a Bearer secret",
                        "/log/b Bearer secret");
    }

    @Test
    void itFollowsNoRedirectAndReachesNoNeighbour() {
        assertThat(List.of(get("/log/moved"), get("/log2/a"), get("/a"))).containsExactly(307, 401, 401);

        assertThat(seen).containsExactly("/log/moved null", "/log/moved Bearer secret", "/log2/a null", "/a null");
    }

    @Test
    void anotherOriginOrPlainHttpToAnotherMachineGetsNone() {
        Credentials secure = new Credentials("https://log.example", TOKEN);
        URI plain = URI.create("http://log.example/checkpoint");

        assertThat(secure.authorization(URI.create("https://log.example/checkpoint")))
                .contains("Bearer secret");
        assertThat(List.of(
                        "https://log.example.test/",
                        "https://log.example:8443/",
                        "https://log.example@other.test/",
                        plain.toString()))
                .allMatch(url -> secure.authorization(URI.create(url)).isEmpty());
        assertThat(new Credentials("http://log.example", TOKEN)
                        .whyNoneIsSent(plain, false)
                        .orElseThrow())
                .contains("held back");
    }
}
