package dev.ledgerwitness.server.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.Released;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BlockCommandTest {
    private static final String ANCHORS = "/v1/anchors";
    private static final String STATEMENTS = "/v1/statements";

    @TempDir
    Path folder;

    private TestServer server;
    private ServerCli cli;
    private TestAuthor author;

    @BeforeEach
    void start() {
        server = TestServer.start(folder.resolve("data"));
        cli = new ServerCli(folder);
        author = TestAuthor.pinned(server, 1);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private Answered submit(Statement statement) {
        return server.post(STATEMENTS, author.sign(statement));
    }

    private static void expectBlocked(Answered reply) {
        assertThat(reply.expectProblem(403, "author_blocked", "author 1").text())
                .doesNotContain("spam");
    }

    @Test
    void aBlockRefusesNewAnchorsAndKeysUntilItIsLifted() {
        server.post(ANCHORS, author.manifest("old")).expect(201);
        assertThat(cli.ok("block add team-1 --reason spam").out()).contains("Blocked author 1 (team-1)");

        expectBlocked(server.post(ANCHORS, author.manifest("new")));
        server.restart();
        expectBlocked(server.postAsOperator(ANCHORS, author.manifest("new")));
        expectBlocked(server.post(STATEMENTS, author.rotation(Optional.empty())));
        server.post(ANCHORS, author.manifest("old")).expect(200);
        server.post(ANCHORS, TestAuthor.pinned(server, 2).manifest("other")).expect(201);
        assertThat(cli.ok("block list").out()).contains("author 1 (team-1): spam");

        cli.ok("block lift 1");

        server.post(ANCHORS, author.manifest("new")).expect(201);
        server.post(STATEMENTS, author.rotation(Optional.empty())).expect(201);
        assertThat(cli.ok("block list --json").json().list("blocks", Json::asObject))
                .isEmpty();
    }

    @Test
    void aBlockedAuthorCanStillTakeTrustAwayButNotGiveItBack() {
        cli.ok("block add 1");

        submit(new Statement.Deprecation(author.origin(), author.id(), 1, 0, Duration.ofDays(1)))
                .expect(201);
        expectBlocked(server.post(ANCHORS, author.manifest("in its grace")));
        expectBlocked(submit(new Statement.Reactivation(author.origin(), author.id(), 2, 0)));
        server.post(STATEMENTS, author.revocation()).expect(201);
        submit(new Statement.Closure(author.origin(), author.id(), Reason.COMPROMISED, Optional.empty()))
                .expect(201);
    }

    @Test
    void aDamagedFileLiftsNoBlock() throws IOException {
        cli.ok("block add 1");
        Files.writeString(folder.resolve("data/tokens.json"), "{");
        byte[] pin = author.pin();
        ServerHandle.await(
                "tokens to be refused",
                () -> server.postAsOperator(STATEMENTS, pin).status() == 401);

        expectBlocked(server.post(ANCHORS, author.manifest("new")));
    }

    @Test
    void blocksAndTokensLeaveEachOtherAlone() {
        cli.ok("token create ci");
        cli.ok("block add 1 --reason spam");
        cli.ok("token create more");
        cli.ok("block add team-1");

        assertThat(cli.ok("block list").out()).hasLineCount(1).contains("spam");
        assertThat(cli.ok("token list").out()).hasLineCount(3);
    }

    @Test
    void aReasonCannotDriveTheTerminal() {
        cli.ok("block add 1 --reason a\u001b[2J\nb");

        assertThat(cli.ok("block list").out()).hasLineCount(1).doesNotContain("\u001b");
    }

    @Test
    void aDatabaseThatIsNotYetUpgradedIsNotCalledDamaged() throws IOException {
        Released.unpack("data-1.0.0", folder.resolve("released"));

        assertThat(cli.fails(3, "block add 1 --data released/data")).contains("not yet upgraded");
    }

    @Test
    void mistakesAreNamed() {
        assertThat(cli.fails(1, "block add 2")).contains("the log has no author \"2\"");
        assertThat(cli.fails(1, "block lift team-1")).contains("no author \"team-1\" is blocked");
        assertThat(cli.fails(2, "block add 1 --reason " + "x".repeat(201))).contains("over 200 characters");
        assertThat(cli.fails(2, "block add 1 --data dtaa")).contains("there is no log in");
    }
}
