package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import dev.ledgerwitness.server.testing.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Requests that are broken, slow or too many, over real sockets. */
class ConnectionsTest {
    private static final String HEALTH = "GET /healthz HTTP/1.1\r\nHost: test\r\n\r\n";
    private static final String CHUNKED =
            "POST /v1/statements HTTP/1.1\r\nHost: test\r\nTransfer-Encoding: chunked\r\n\r\n";
    private static final String HELD = "ledger_http_in_flight_bytes{kind=\"request\"}";

    @TempDir
    Path data;

    private static Answered ask(TestServer server, String request) throws IOException {
        try (Wire wire = new Wire(server)) {
            return wire.send(request).read();
        }
    }

    @Test
    void whatIsNotValidHttpGetsAProblemDocument() throws IOException {
        String rest = " HTTP/1.1\r\nHost: test\r\n\r\n";
        try (TestServer server = TestServer.start(data)) {
            ask(server, "GET /" + "a".repeat(5000) + rest).expectProblem(414, "too_large", "4 KiB");
            ask(server, "GET / HTTP/1.1\r\nX: " + "a".repeat(9000) + "\r\n\r\n")
                    .expectProblem(431, "too_large", "8 KiB");
            ask(server, "nonsense\r\n\r\n").expectProblem(400, "malformed", "not valid HTTP");
            ask(server, "POST /v1/anchors HTTP/1.1\r\nHost: t\r\nContent-Length: -5\r\n\r\n")
                    .expectProblem(400, "malformed", "not valid HTTP");
            ask(server, "GET /checkpoint HTTP/1.1\r\n\r\n").expectProblem(400, "malformed", "Host");
            for (String target :
                    List.of("/%zz", "/v1/entries/%", "/v1/entries?start=%z", "/v1/authors/a?%", "/tile/%f")) {
                ask(server, "GET " + target + rest).expectProblem(400, "malformed", "percent-encoding");
            }
            ask(server, "OPTIONS *" + rest).expectProblem(404, "not_found", "no route");
            ask(server, "GET /tile/../keys/log.key" + rest).expectProblem(404, "not_found", "no route");
            Answered method = ask(server, "BREW /v1/anchors" + rest).expectProblem(405, "method_not_allowed", "BREW");
            assertThat(method.header("Allow")).isEqualTo("POST, GET, HEAD");
            assertThat(server.get("/metrics").text()).doesNotContain("BREW", "zz", "nonsense", "status=\"500\"");
        }
    }

    @Test
    void oddHeadersNeverCauseAFault() throws IOException {
        try (TestServer server = TestServer.start(data)) {
            for (String header : List.of(
                    "Host: a:b:c",
                    "Host: [",
                    "Host: \u00ff",
                    "Host: a%",
                    "Host: a:99999999999",
                    "Host:",
                    "Host: t\r\nAccept: ;;;q=,/",
                    "Host: t\r\nAccept-Encoding: ,;q=1.",
                    "Host: t\r\nContent-Type: ;=\"",
                    "Host: t\r\nCookie: =;;\"",
                    "Host: t\r\nConnection: upgrade\r\nUpgrade: websocket",
                    "Host: t\r\nConnection: Upgrade, HTTP2-Settings\r\nUpgrade: h2c\r\nHTTP2-Settings: AAMAAABk")) {
                Answered reply = ask(server, "GET /v1/entries HTTP/1.1\r\n" + header + "\r\n\r\n");
                assertThat(reply.status()).as(header).isIn(200, 400);
                assertThat(reply.header("Content-Type")).as(header).endsWith("json");
            }
        }
    }

    @Test
    void aChunkedBodyIsReadAndHeldToTheSameLimit() throws IOException {
        try (TestServer server = TestServer.start(data, "registration=open")) {
            String chunks = new String(new TestAuthor(server.origin(), 1).pin(), UTF_8)
                    .chars()
                    .mapToObj(c -> "1\r\n" + (char) c + "\r\n")
                    .collect(Collectors.joining());
            ask(server, CHUNKED + chunks + "0\r\n\r\n").expect(201);
            ask(server, CHUNKED + ("1000\r\n" + " ".repeat(0x1000) + "\r\n").repeat(5))
                    .expectProblem(413, "too_large", "16 KiB");
            ask(server, CHUNKED + "zz\r\n").expectProblem(400, "malformed", "transfer encoding");
        }
    }

    @Test
    void anOversizedBodyIsRefusedBeforeItIsSent() throws IOException {
        try (TestServer server = TestServer.start(data);
                Wire wire = new Wire(server)) {
            wire.post("/v1/anchors", Long.MAX_VALUE, "Expect: 100-continue")
                    .read()
                    .expectProblem(413, "too_large", "8 MiB");
        }
    }

    @Test
    void slowAndSilentClientsAreCutOff() throws IOException {
        try (TestServer server = TestServer.start(data, "limits.idle_timeout=1s", "limits.request_timeout=300ms");
                Wire silent = new Wire(server);
                Wire halfHead = new Wire(server).send("GET /healthz HTTP/1.1\r\nHo");
                Wire halfBody = new Wire(server).post("/v1/anchors", 100).send("{")) {
            halfBody.read().expectProblem(408, "request_timeout", "300 ms");
            assertThat(halfBody.awaitClose()).isTrue();
            assertThat(halfHead.awaitClose()).isTrue();
            assertThat(silent.awaitClose()).isTrue();
        }
    }

    @Test
    void connectionsPastTheCapAreClosedAndTheOthersGoOn() throws IOException {
        try (TestServer server = TestServer.start(data, "limits.connections=2");
                Wire first = new Wire(server);
                Wire second = new Wire(server)) {
            first.send(HEALTH).read().expect(200);
            second.send(HEALTH).read().expect(200);
            try (Wire third = new Wire(server)) {
                assertThat(third.awaitClose()).isTrue();
            }
            first.send(HEALTH).read().expect(200);
        }
    }

    @Test
    void aFullBudgetRefusesLargeBodiesOnlyAndIsFreedWhenTheirSenderLeaves() throws IOException {
        try (TestServer server = TestServer.start(data, "limits.bytes_in_flight=8MiB")) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            TestAuthor other = TestAuthor.pinned(server, 2);
            byte[] large = author.manifest("large", 1000);
            try (Wire hog = new Wire(server)) {
                hog.post("/v1/anchors", 8 << 20).send(new byte[(8 << 20) - 1]);
                ServerHandle.await(
                        "the budget to fill", () -> server.metric(HELD) == (8 << 20) - ListenerLimits.SMALL_BYTES);
                server.post("/v1/anchors", large).expectProblem(503, "overloaded", "large requests");
                server.post("/v1/anchors", author.manifest("small")).expect(201);
                server.post("/v1/statements", other.revocation()).expect(201);
            }
            ServerHandle.await("the budget to be whole", () -> server.metric(HELD) == 0);
            server.post("/v1/anchors", large).expect(201);
        }
    }

    @Test
    void oneClientCannotTakeTheWholeBudget() throws IOException {
        try (TestServer server = TestServer.start(data, "trusted_proxies=127.0.0.1");
                Wire hog = new Wire(server)) {
            byte[] large = TestAuthor.pinned(server, 1).manifest("large", 1000);
            hog.post("/v1/anchors", 8 << 20, "X-Forwarded-For: 192.0.2.1").send(new byte[(8 << 20) - 1]);
            ServerHandle.await(
                    "its share to fill", () -> server.metric(HELD) == (8 << 20) - ListenerLimits.SMALL_BYTES);
            server.post("/v1/anchors", large, "X-Forwarded-For", "192.0.2.1").expectProblem(503, "overloaded", "large");
            server.post("/v1/anchors", large, "X-Forwarded-For", "192.0.2.2").expect(201);
        }
    }
}
