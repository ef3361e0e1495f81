package dev.ledgerwitness.client.internal.cli.registry;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands against a log whose replies are lost, and whose clock is not ours. */
class UnreliableLogTest {
    private static final String PIN = "registry pin --author 7 --key first";
    private static final String AS_MASTER = " --author 7 --master-key 7-master";
    private static final String STATEMENTS = "/v1/statements";

    @TempDir
    Path folder;

    private final TestClock clock = new TestClock();
    private final FakeLog log = new FakeLog(clock);
    private TestCli cli;

    @BeforeEach
    void trustTheLog() {
        cli = new TestCli(folder)
                .with(RegistryCommand.class)
                .clock(clock)
                .env("LEDGER_POLICY", log.writePolicy(folder.resolve("policy")));
        List.of("first", "second").forEach(id -> cli.ok("key generate --id", id));
    }

    @AfterEach
    void stop() {
        log.close();
    }

    private void loseTheReplyAndRetry(String command) {
        long size = log.size();
        log.override(STATEMENTS, reply -> new FakeLog.Reply(502, "bad gateway"));
        cli.fails(3, "safe to run the same command again", command);
        assertThat(log.size()).isEqualTo(size + 1);
        log.restore(STATEMENTS);
        clock.advance(Duration.ofSeconds(10));

        assertThat(cli.ok(command).out()).contains("The log already has", "as entry " + size);
        assertThat(log.size()).isEqualTo(size + 1);
    }

    @Test
    void everyChangeGetsItsFirstReceiptAfterALostReply() {
        loseTheReplyAndRetry(PIN);
        loseTheReplyAndRetry("registry rotate --new-key second --effective-from-version 9" + AS_MASTER);
        loseTheReplyAndRetry("registry reactivate --epoch 0" + AS_MASTER);
        loseTheReplyAndRetry("registry deprecate --epoch 0 --grace 1d" + AS_MASTER);
        loseTheReplyAndRetry("registry revoke --epoch 0 --reason compromised --after now" + AS_MASTER);
        loseTheReplyAndRetry("registry close --reason compromised --after now" + AS_MASTER);
    }

    @Test
    void aDifferentRequestIsNotTakenForARetry() {
        cli.ok(PIN);
        cli.ok("registry rotate --new-key second" + AS_MASTER);

        cli.fails(1, "author_exists", PIN + " --name late");
        cli.fails(1, "kid_in_use", "registry rotate --new-key second --grace 1d" + AS_MASTER);
        cli.fails(1, "bad_transition", "registry deprecate --epoch 0" + AS_MASTER);
        cli.fails(1, "bad_transition", "registry reactivate --epoch 1" + AS_MASTER);
        assertThat(log.size()).isEqualTo(2);
    }

    @Test
    void aRefusedRevocationNeverLeavesTheMachine() {
        cli.ok(PIN);
        cli.ok("registry revoke --epoch 0 --reason retired" + AS_MASTER);
        log.resetCounts();

        cli.fails(1, "bad_transition", "registry revoke --epoch 0 --reason superseded" + AS_MASTER);
        assertThat(log.requests()).isNotEmpty().doesNotContain(STATEMENTS);
    }

    @Test
    void aMasterKeyIsMadeOnlyForAPinThatCanSucceedAndIsAlwaysAnnounced() {
        Path keys = folder.resolve("home/keys");
        log.append(log.author(8, "other").pin("theirs"));

        cli.ok(PIN + " --dry-run");
        cli.fails(1, "name_taken", PIN + " --name other");
        cli.fails(2, "cannot name an author", PIN + " --name Acme");
        assertThat(keys.resolve("7-master.key")).doesNotExist();

        log.override(STATEMENTS, 502, "bad gateway");
        assertThat(cli.run(PIN + " --json").json().string("master_key_file"))
                .isEqualTo(keys.resolve("7-master.key").toString());
        assertThat(keys.resolve("7-master.key")).exists();
    }

    @ParameterizedTest
    @ValueSource(ints = {-120, 0, 120})
    void afterNowSparesWhatIsAnchoredWhateverOurClockSays(int skewSeconds) {
        cli.ok(PIN);
        clock.advance(Duration.ofMillis(1500));
        Hash key = Hash.sha256(InputFiles.read(folder.resolve("home/keys/first.pub"), 32));
        Leaf anchored = log.append(TestAuthor.anchor(key, "just-now"));
        cli.clock(new TestClock(clock.instant().plusSeconds(skewSeconds)));

        cli.ok("registry revoke --epoch 0 --reason compromised --after now" + AS_MASTER);

        SignedStatement logged = (SignedStatement) Leaf.parse(log.leaf(2)).entry();
        assertThat(((Statement.Revocation) logged.statement()).after())
                .contains(anchored.loggedAt().plusMillis(1));
    }

    @Test
    void aSearchThatFailsDoesNotHideThatTheRevocationWasLogged() {
        cli.ok(PIN);
        log.override("/v1/anchors", 500, "down");
        String revoke = "registry revoke --epoch 0 --reason compromised --after 2026-01-01" + AS_MASTER;

        cli.fails(3, "log_unreachable", revoke + " --dry-run");
        assertThat(cli.ok(revoke).text()).contains("Logged the revocation", "could not be listed");
    }

    @Test
    void publishGoesOnFromWhereItStopped() {
        String inFile = " --author 7 --master-key first --registry r.json --effective-from-version 9";
        String publish = "registry publish --author 7 --registry r.json";
        cli.ok(PIN + " --output r.json");
        cli.ok("registry rotate --new-key second" + inFile);
        log.override(STATEMENTS, reply -> new FakeLog.Reply(502, "bad gateway"));

        cli.fails(3, "stopped after 0 of 2", publish);
        log.restore(STATEMENTS);
        assertThat(cli.ok(publish).out()).contains("Logged the rotation").doesNotContain("the pin");
        cli.ok("registry revoke --epoch 0 --reason retired" + inFile);
        assertThat(cli.ok(publish).out()).contains("Logged the revocation").doesNotContain("the rotation");
        assertThat(cli.ok(publish).out()).doesNotContain("Logged");
        assertThat(log.size()).isEqualTo(3);
    }

    @Test
    void aStaleReplicaGivesNoAnswer() {
        cli.ok(PIN);
        log.setDown(true);

        assertThat(cli.ok("registry show").err()).contains("using the replica as it is");
        clock.advance(Duration.ofMinutes(16));
        cli.fails(3, "replica_stale", "registry export");
        cli.fails(3, "replica_stale", "registry resolve --author 7 --version 1 --offline");
        cli.ok("registry show --offline --max-staleness 1h");
    }

    private void anchorVersion(String pack, int version) throws IOException {
        Files.writeString(folder.resolve(pack), pack);
        cli.ok("sign " + pack + " --key first --author 7 --anchor --id " + pack + " --version " + version);
    }

    private List<String> invalidated(String command) {
        return cli.ok(command + " --json")
                .json()
                .list("invalidated", pack -> pack.asObject().string("pack_id"));
    }

    @Test
    void publishListsThePacksThatALaterChangeInvalidates() throws IOException {
        String publish = "registry publish --author 7 --registry r.json";
        cli.ok(PIN + " --output r.json");
        assertThat(cli.ok(publish).err()).contains("both the master key and the signing key");
        anchorVersion("early", 8);
        anchorVersion("late", 9);
        cli.ok(
                "registry rotate --new-key second --author 7 --master-key first --registry r.json --effective-from-version 9");

        assertThat(invalidated(publish + " --dry-run")).containsExactly("late");
        assertThat(log.size()).isEqualTo(3);
        assertThat(invalidated(publish)).containsExactly("late");
        assertThat(invalidated(publish)).containsExactly("late");
    }

    @Test
    void aPackAnchoredDuringTheRevocationIsListedEvenIfTheReplicaCannotFollow() {
        cli.ok(PIN);
        Hash key = Hash.sha256(InputFiles.read(folder.resolve("home/keys/first.pub"), 32));
        AtomicBoolean first = new AtomicBoolean(true);
        log.override("/checkpoint", reply -> {
            if (first.getAndSet(false)) {
                log.append(TestAuthor.anchor(key, "last-moment"));
                return reply;
            }
            return new FakeLog.Reply(500, "down");
        });

        TestCli.Result result = cli.ok("registry revoke --epoch 0 --reason compromised --after 2026-01-01" + AS_MASTER);

        assertThat(result.text()).contains("not yet in your replica", "last-moment");
    }

    @Test
    void aCutoffIsShownToTheMillisecond() {
        cli.ok(PIN);
        assertThat(cli.ok("registry close --author 7 --reason retired --after 2026-01-01T10:00:00.250Z --dry-run")
                        .out())
                .contains("anchored from 2026-01-01 10:00:00.250 UTC on");
    }

    @Test
    void aClaimThatHasExpiredReplacesNoKey() {
        cli.ok(PIN);
        cli.ok(
                "key claim second --author 7 --master 7-master --output second.claim --expires",
                clock.instant().plusSeconds(60));
        clock.advance(Duration.ofSeconds(60));

        cli.fails(2, "could never sign", "registry rotate --new-key second.claim" + AS_MASTER);
        cli.ok("registry rotate --new-key second.claim --expires 2999-01-01" + AS_MASTER);
    }
}
