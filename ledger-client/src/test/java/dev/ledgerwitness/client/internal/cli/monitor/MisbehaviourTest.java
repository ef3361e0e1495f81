package dev.ledgerwitness.client.internal.cli.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.log.evidence.Evidence;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSignature;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each misdeed is named, and what is called proven can be checked by a stranger with the log gone. */
class MisbehaviourTest extends MonitorFixture {
    private Leaf pin;

    @BeforeEach
    void beginHonestly() {
        pin = log.append(acme.pin("k1"));
        log.append(TestAuthor.anchor("k1", "first"));
        log.appendAnchors(3);
        quiet();
        tick();
    }

    private Run proves(String type, String words, String... options) {
        Run run = once(1, options);
        JsonObject event = run.event(type);
        assertThat(event.string("level")).isEqualTo("proven");
        assertThat(event.string("message")).contains(words);
        log.setDown(true);
        assertThat(cli.fails(1, type, "evidence", event.string("evidence")).out())
                .startsWith("PROVEN");
        log.setDown(false);
        return run;
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 3, 600})
    void forks(int added) {
        log.rollBackTo(3);
        log.appendAnchors(added);
        assertThat(proves("forked", "two histories").summary().natural("size")).isEqualTo(5);
    }

    @Test
    void forksAndWithholdsTheLeaves() {
        log.rollBackTo(3);
        log.appendAnchors(4);
        log.override("/tile/entries/000.p/7", 404, "gone");
        proves("forked", "two histories");
    }

    @Test
    void showsAForkWithoutItsTilesAndThenGoesBack() {
        try (FakeLog other = log.fork(3)) {
            other.append(TestAuthor.anchor("k1", "for some"));
            other.appendAnchors(3);
            log.replay(other.checkpoint());
        }
        assertThat(once(3).conditions()).contains("missing_tile");
        log.thaw();
        assertThat(once(3).conditions()).containsExactly("unconfirmed_checkpoint");
        log.appendAnchors(3);
        proves("forked", "for size 7");
    }

    @Test
    void shrinks() {
        log.rollBackTo(4);
        proves("shrank", "size 5 at 2026-06-01T12:00:00Z, and one of size 4 at 2026-06-01T12:00:02Z");
    }

    @Test
    void shrinksToNothing() {
        log.rollBackTo(0);
        proves("shrank", "one of size 0");
    }

    @Test
    void aSmallerForkUnderAnOldDateIsUndecidedUntilTheMirrorProvesIt() {
        quiet("--mirror copy");
        log.rollBackTo(3);
        log.appendAnchors(1);
        log.replay(log.checkpoint(4, TestClock.START));
        assertThat(once(3).conditions()).contains("log_behind", "unconfirmed_checkpoint");
        proves("forked", "for size 4", "--mirror copy");
    }

    @Test
    void changesAnOldLeafAndSignsTheResult() {
        log.rewrite(
                1,
                Leaf.of(1, pin.loggedAt(), Optional.of(pin.ref()), TestAuthor.anchor("k1", "other"))
                        .bytes());
        log.appendAnchors(1);
        proves("forked", "for size 5");
    }

    @Test
    void changesAnOldLeafOnlyInWhatItServes() {
        log.appendAnchors(600);
        quiet();
        corrupt("/tile/entries/001");
        JsonObject event = once(3).event("damaged_tile");
        assertThat(event.string("level")).isEqualTo("seen");
        assertThat(event.string("message")).startsWith("entry 511 in ");
        assertThat(once(3).events()).isEmpty();
        log.restore("/tile/entries/001");
        assertThat(once(0).event("resolved").string("resolves")).isEqualTo(event.string("id"));
    }

    @Test
    void skipsARevocationInTheKeyChain() {
        log.append(acme.revoke("k1"));
        quiet();
        log.append(TestAuthor.anchor("other", "p"), clock.instant(), Optional.of(pin.ref()));
        log.appendAnchors(5);
        assertThat(proves("broken_key_chain", "skips entry 5, a revocation for author 7")
                        .indexes())
                .containsExactly(6L);
    }

    @Test
    void logsAForgedRotation() {
        log.append(SignedStatement.sign(acme.rotate("k2").statement(), TestAuthor.key("operator")));
        proves("refused_statement", "[bad_signature]");
    }

    @Test
    void admitsAnAnchorByARevokedKey() {
        log.append(TestAuthor.anchor("k1", "in time"));
        log.append(acme.revoke("k1"));
        log.append(TestAuthor.anchor("k1", "too late"));
        assertThat(proves("inadmissible_anchor", "[key_revoked]").indexes()).containsExactly(7L);
    }

    @Test
    void backdatesALeafBeforeItsNeighbour() {
        log.appendAnchors(1);
        log.append(TestAuthor.anchor("k1", "p"), clock.instant().minusMillis(1));
        proves("backdated_entry", "before entry 5");
    }

    @Test
    void backdatesALeafBeforeARenewalThatLackedIt() {
        quiet();
        log.append(TestAuthor.anchor("k1", "p"), clock.instant().minusMillis(1));
        proves("backdated_entry", "size 5 that lacks it");
    }

    @Test
    void datesALeafAfterItsCheckpoint() {
        log.append(TestAuthor.anchor("k1", "same second"), clock.instant().plusMillis(999));
        quiet();
        log.append(TestAuthor.anchor("k1", "next second"), clock.instant().plusMillis(1000));
        proves("postdated_entry", "size 7 that already holds it");
    }

    @Test
    void logsLeavesThatCannotBeReadWithoutHidingWhatFollows() {
        log.appendRaw((" " + pin).getBytes(UTF_8));
        log.appendRaw(log.leaf(1));
        log.append(TestAuthor.anchor("k1", "after"));
        Run run = proves("malformed_entry", "not in canonical form", "--watch acme");
        assertThat(run.types()).containsExactly("watch_started", "malformed_entry", "wrong_index", "anchor");
        assertThat(run.summary().natural("audited")).isEqualTo(8);
    }

    @Test
    void manyFaultsOfAKindAreCountedAndAFewKept() {
        IntStream.range(0, 40).forEach(i -> log.appendRaw(new byte[i]));
        Run run = once(1);
        assertThat(run.events()).hasSize(16);
        assertThat(run.summary().natural("fault_count")).isEqualTo(40);
    }

    private void showWitness(SignedCheckpoint checkpoint, String path) {
        log.override(path, 200, checkpoint.text());
    }

    private String addWitness() {
        String path = log.addWitness("witness.test");
        log.writePolicy(folder.resolve("policy"));
        return path;
    }

    @Test
    void showsAWitnessAnotherTree() {
        String path = addWitness();
        quiet();
        try (FakeLog other = log.fork(5)) {
            other.append(TestAuthor.anchor("k1", "for the witness"));
            showWitness(other.checkpoint(), path);
        }
        log.appendAnchors(2);
        proves("forked", "the first root is from the checkpoint that the witness \"witness.test\" was shown");
    }

    @Test
    void cannotEscapeByKeepingTheWitnessAhead() {
        String path = addWitness();
        try (FakeLog other = log.fork(5)) {
            other.append(TestAuthor.anchor("k1", "for the witness"));
            showWitness(other.checkpoint(), path);
            quiet();
            other.appendAnchors(10);
            showWitness(other.checkpoint(), path);
        }
        log.appendAnchors(2);
        proves("forked", "for size 6");
    }

    @Test
    void backdatesALeafBeforeARenewalThatOnlyAWitnessSaw() {
        String path = addWitness();
        log.freeze();
        Instant frozenAt = clock.instant();
        clock.advance(Duration.ofMinutes(10));
        showWitness(log.checkpoint(5, clock.instant()), path);
        quiet();
        showWitness(log.checkpoint(5, frozenAt.plusSeconds(1)), path);
        assertThat(once(0).conditions()).isEmpty();

        log.append(TestAuthor.anchor("k1", "p"), frozenAt.plusSeconds(60));
        log.thaw();
        showWitness(log.checkpoint(), path);
        proves("backdated_entry", "at 2026-06-01T12:10:02Z the log signed a tree of size 5 that lacks it");
    }

    /** Serves a checkpoint that an outside witness, which is the whole quorum, dates rightly. */
    private void dateItsOwnLine(Optional<Duration> offset) throws IOException {
        addWitness();
        Files.writeString(folder.resolve("policy"), log.policy().text().replace("quorum everyone", "quorum w1"));
        SignedCheckpoint right = log.checkpoint();
        List<NoteSignature> lines = new ArrayList<>(right.signatures());
        lines.remove(1);
        offset.ifPresent(by -> lines.add(
                log.checkpoint(5, clock.instant().plus(by)).signatures().get(1)));
        log.replay(new SignedCheckpoint(right.checkpoint(), lines));
    }

    @Test
    void runsItsOwnClockAheadOfItsWitnesses() throws IOException {
        dateItsOwnLine(Optional.of(Duration.ofDays(1)));
        assertThat(once(3).types()).containsExactly("time_ahead");
    }

    @Test
    void holdsItsOwnClockBehindItsWitnesses() throws IOException {
        clock.advance(Duration.ofHours(2));
        dateItsOwnLine(Optional.of(Duration.ofHours(-1)));
        assertThat(once(3).types()).containsExactly("log_stalled");
    }

    @Test
    void leavesItsOwnTimeOut() throws IOException {
        dateItsOwnLine(Optional.empty());
        assertThat(once(3).types()).containsExactly("undated_checkpoint");
    }

    @Test
    void neverPublishesWhatAWitnessSaw() {
        String path = addWitness();
        log.appendAnchors(1);
        SignedCheckpoint ahead = log.checkpoint();
        showWitness(new SignedCheckpoint(ahead.checkpoint(), ahead.signatures().subList(0, 1)), path);
        log.rollBackTo(5);
        quiet();
        clock.advance(Duration.ofMinutes(16));
        assertThat(once(3).event("unconfirmed_checkpoint").string("message")).contains("witness.test", "size 6");
    }

    @Test
    void aWitnessCannotFrameTheLogOrStopTheAudit() {
        String path = addWitness();
        Checkpoint invented = new Checkpoint(log.origin(), new TreeHead(5, TreeHash.EMPTY));
        showWitness(
                new SignedCheckpoint(
                        invented, List.of(FakeLog.witnessKey("witness.test").sign(invented, clock.instant()))),
                path);
        Run run = once(0);
        assertThat(run.events()).isEmpty();
        assertThat(run.conditions()).containsExactly("witness_unavailable");
    }

    @Test
    void stopsRenewingItsTime() {
        log.freeze();
        clock.advance(Duration.ofMinutes(15));
        quiet();
        tick();
        assertThat(once(3).event("log_stalled").string("level")).isEqualTo("seen");
        log.thaw();
        assertThat(once(0).types()).containsExactly("resolved");
    }

    @Test
    void datesItsCheckpointInTheFuture() {
        log.replay(log.checkpoint(5, clock.instant().plus(Duration.ofMinutes(6))));
        assertThat(once(3).types()).containsExactly("time_ahead");
    }

    @Test
    void servesACheckpointWithoutItsQuorum() {
        log.appendAnchors(1);
        SignedCheckpoint whole = log.checkpoint();
        log.replay(new SignedCheckpoint(whole.checkpoint(), whole.signatures().subList(0, 1)));
        Run run = once(3);
        assertThat(run.event("bad_checkpoint").string("message")).contains("lacks the policy's quorum");
        assertThat(run.summary().natural("audited")).isEqualTo(5);
    }

    @Test
    void aChangedOriginOrKeyIsNeverAFreshStart() throws IOException {
        try (FakeLog other = new FakeLog("other.test/log", clock)) {
            assertThat(once(3, "--log", other.url()).event("bad_checkpoint").string("message"))
                    .contains("other.test/log");
        }
        NoteKey otherKey = NoteSigner.log(log.origin(), TestAuthor.key("new")).key();
        Files.writeString(folder.resolve("policy"), "log " + otherKey + " " + log.url() + "\nquorum none\n");
        cli.fails(2, "does not belong with this policy", "monitor --once");
    }

    @Test
    void aProvenFaultStaysReportedAfterTheLogMendsItsWays() {
        log.replay(log.checkpoint(4, clock.instant()));
        String evidence = once(1).event("shrank").string("evidence");
        log.thaw();
        assertThat(once(1).events()).isEmpty();
        assertThat(cli.fails(1, "MISBEHAVED: 1 fault", "monitor --once").out()).contains("shrank", evidence);
    }

    @Test
    void evidenceSaysWhyItProvesNothing() throws IOException {
        Path file = Evidence.of("x", "it forked\u001b[2J", List.of(log.checkpoint()))
                .with(log.proof(1))
                .writeTo(folder);
        assertThat(cli.fails(3, "NOT PROVEN: an honest log", "evidence", file).out())
                .doesNotContain("\u001b");
        try (FakeLog other = new FakeLog("other.test/log", clock)) {
            cli.fails(
                    3, "but the policy trusts", "evidence", file, "--policy", other.writePolicy(folder.resolve("p2")));
        }
        Files.writeString(file, Files.readString(file).replace("evidence/v1", "evidence/v2"));
        cli.fails(3, "upgrade_needed", "evidence", file);
        Files.writeString(file, "{}");
        cli.fails(2, "not an evidence file", "evidence", file);
        cli.fails(2, "not an evidence file", "evidence policy");
    }
}
