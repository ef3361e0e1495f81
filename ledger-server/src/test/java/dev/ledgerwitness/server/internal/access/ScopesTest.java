package dev.ledgerwitness.server.internal.access;

import static dev.ledgerwitness.server.testing.ServerHandle.bearer;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.server.internal.log.TwoClocks;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScopesTest {
    private static final String ANCHORS = "/v1/anchors";
    private static final String STATEMENTS = "/v1/statements";

    @TempDir
    Path folder;

    private TestServer start(Clock clock, String... settings) {
        return TestServer.start(folder.resolve("data"), clock, settings);
    }

    private String token(String nameAndOptions) {
        return new ServerCli(folder).token(nameAndOptions);
    }

    @Test
    void eachScopeAllowsOnlyItsOwnWrite() {
        try (TestServer server = start(Clock.systemUTC())) {
            for (Scope scope : Scope.values()) {
                String[] token = bearer(token(scope.wireName() + "-only --scope " + scope.wireName()));
                TestAuthor author = new TestAuthor(server.origin(), scope.ordinal() + 1);
                String fault = "has only " + scope.wireName();

                Answered anchor = server.post(ANCHORS, author.manifest("a"), token);
                Answered pin = server.post(STATEMENTS, author.pin(), token);

                expect(anchor, scope == Scope.ANCHOR, fault);
                expect(pin, scope == Scope.PIN, fault);
            }
            assertThat(server.size()).isEqualTo(2);
        }
    }

    private static void expect(Answered reply, boolean allowed, String fault) {
        if (allowed) {
            reply.expect(201);
        } else {
            assertThat(reply.expectProblem(401, "unauthorized", fault).header("WWW-Authenticate"))
                    .contains("insufficient_scope");
        }
    }

    @Test
    void aTokenEndsAtItsExpiryAndThenHoldsUpNoRevocation() {
        Instant end = Instant.now().plusSeconds(3600).truncatedTo(ChronoUnit.SECONDS);
        TwoClocks clock = new TwoClocks(end.minusMillis(1));
        try (TestServer server = start(clock)) {
            String[] token = bearer(token("ci --expires " + end));
            TestAuthor author = new TestAuthor(server.origin(), 1);
            server.post(STATEMENTS, author.pin(), token).expect(201);

            clock.advance(Duration.ofMillis(1));

            server.post(STATEMENTS, new TestAuthor(server.origin(), 2).pin(), token)
                    .expectProblem(401, "unauthorized", "expired at");
            server.post(STATEMENTS, author.revocation(), token).expect(201);
        }
    }

    @Test
    void onlyTheAnchorScopeLiftsTheRateOfAnchors() {
        try (TestServer server = start(Clock.systemUTC(), "limits.writes_per_second=1")) {
            byte[] manifest = TestAuthor.pinned(server, 1).manifest("a");
            String[] anchorer = bearer(token("anchorer --scope anchor"));
            String[] other = bearer(token("other --scope pin,read,recovery"));

            assertThat(IntStream.range(0, 30)
                            .map(i -> server.post(ANCHORS, manifest, other).status()))
                    .contains(429);
            assertThat(IntStream.range(0, 30)
                            .map(i -> server.post(ANCHORS, manifest, anchorer).status()))
                    .containsOnly(200);
        }
    }

    @Test
    void theLogNamesTheTokenBehindEachWriteThatNeededOne() {
        ServerProcess server = ServerProcess.start(folder.resolve("data"));
        String secret;
        try (server) {
            secret = token("ci");
            TestAuthor author = new TestAuthor(server.origin(), 7);
            server.post(ANCHORS, author.manifest("unregistered"), bearer(secret))
                    .expect(201);
            server.postAsOperator(STATEMENTS, author.pin()).expect(201);
            server.post(ANCHORS, author.manifest("registered"), bearer(secret)).expect(201);
            server.post(STATEMENTS, author.revocation(), bearer(secret)).expect(201);
        }
        assertThat(server.output().lines().filter(line -> line.contains("token=")))
                .satisfiesExactly(
                        line -> assertThat(line).contains("token=ci type=anchor index=0 manifest_sha256="),
                        line -> assertThat(line).contains("token=operator type=pin index=1 author=7"));
        assertThat(server.output()).doesNotContain(secret, server.token());
    }

    @Test
    void onAPrivateLogEveryWriteNeededAToken() {
        ServerProcess server = ServerProcess.launch(
                        ServerProcess.java(), folder.resolve("data"), Map.of("LEDGER_SERVER_READS", "token"))
                .awaitReady();
        try (server) {
            String[] token = bearer(token("ci"));
            TestAuthor author = TestAuthor.pinned(server, 7);
            server.post(ANCHORS, author.manifest("registered"), token).expect(201);
            server.post(STATEMENTS, author.revocation(), token).expect(201);
        }
        assertThat(server.output())
                .contains("token=ci type=anchor index=1 author=7", "token=ci type=revocation index=2 author=7");
    }
}
