package dev.ledgerwitness.server.internal.http;

import static dev.ledgerwitness.server.testing.ServerHandle.bearer;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.http.BearerToken;
import dev.ledgerwitness.client.internal.base.http.Credentials;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.server.internal.log.TwoClocks;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GateTest {
    private static final String ANCHORS = "/v1/anchors";
    private static final String STATEMENTS = "/v1/statements";

    @TempDir
    Path folder;

    private TestServer server;
    private ServerCli cli;
    private TestAuthor author;

    @BeforeEach
    void start() {
        server = TestServer.start(folder.resolve("data"), "reads=token", "origin=secret.example/log");
        cli = new ServerCli(folder);
        author = TestAuthor.pinned(server, 1);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private Answered call(String operation, String... headers) {
        String[] parts = operation.replaceAll("\\{.*}", "0").split(" ");
        return server.send(parts[0], parts[1], parts[0].equals("POST") ? new byte[0] : null, headers);
    }

    @Test
    void everyMountedRouteButTheHealthChecksNeedsAToken() {
        Set<String> operations =
                new HashSet<>(server.server().http().operations().keySet());
        operations.removeAll(Set.of("GET /healthz", "GET /readyz"));
        operations.addAll(Set.of(
                "GET /no/such/route", "DELETE /checkpoint", "GET /explorer/../checkpoint", "GET /explorer/none.js"));
        String[] writer = bearer(cli.token("writer --scope pin,anchor,recovery"));
        Set<String> forWriters = Set.of("POST " + ANCHORS, "POST " + STATEMENTS, "GET /v1/policy");

        assertThat(operations).hasSizeGreaterThan(20).allSatisfy(operation -> {
            Answered refused = call(operation).expectProblem(401, "unauthorized", "this log is private");
            assertThat(refused.text()).doesNotContain("secret.example");
            call(operation, bearer("wrong")).expectProblem(401, "unauthorized", "wrong or withdrawn");
            assertThat(call(operation, writer).status() == 401)
                    .as(operation)
                    .isNotEqualTo(forWriters.contains(operation));
            assertThat(call(operation, bearer(server.token())).status())
                    .as(operation)
                    .isNotEqualTo(401);
        });
        call("HEAD /checkpoint").expect(401);
        call("GET /healthz").expect(200);
        call("GET /readyz").expect(200);
    }

    @Test
    void noCacheMayKeepAReply() {
        String[] reader = bearer(cli.token("reader --scope read"));
        for (String path : List.of(
                "/tile/0/000.p/1", "/tile/entries/000.p/1", "/checkpoint", "/v1/entries/0", "/", "/explorer/app.js")) {
            assertThat(server.get(path, reader).expect(200).header("Cache-Control"))
                    .as(path)
                    .isEqualTo("no-store");
        }
    }

    @Test
    void aReaderCannotAnchorButItsMasterKeyCanStillRevoke() {
        String[] reader = bearer(cli.token("reader --scope read"));

        server.post(ANCHORS, author.manifest("a"), reader).expectProblem(401, "unauthorized", "the scope anchor");
        server.post(STATEMENTS, author.revocation(), reader).expect(201);
    }

    @Test
    void theMetricsNeedATokenAtTheirOwnAddressToo() {
        try (TestServer other =
                TestServer.start(folder.resolve("other"), "reads=token", "metrics.listen=127.0.0.1:0")) {
            URI metrics = other.server().http().metricsUrl();
            Credentials credentials = new Credentials(
                    metrics.resolve("/").toString(), Optional.of(new BearerToken(other.token(), false)));

            assertThat(Http.DEFAULT.get(metrics, 1 << 20).status()).isEqualTo(401);
            assertThat(Http.DEFAULT.with(credentials).get(metrics, 1 << 20).status())
                    .isEqualTo(200);
        }
    }

    @Test
    void onlyAReaderLearnsWhyTheLogIsNotReady() {
        TwoClocks clock = new TwoClocks(Instant.now());
        try (TestServer other = TestServer.start(folder.resolve("other"), clock, "reads=token")) {
            byte[] pin = new TestAuthor(other.origin(), 1).pin();
            clock.step(Duration.ofHours(-1));
            other.postAsOperator(STATEMENTS, pin).expect(503);

            assertThat(other.get("/readyz")
                            .expectProblem(503, "not_ready", "send a token")
                            .text())
                    .doesNotContain("clock");
            other.get("/readyz", bearer(other.token())).expectProblem(503, "not_ready", "clock");
        }
    }
}
