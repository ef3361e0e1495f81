package dev.ledgerwitness.client.internal.log.evidence;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.log.evidence.Fault.Kind;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EvidenceTest {
    private final TestClock clock = new TestClock();
    private final FakeLog log = new FakeLog(clock);
    private final TestAuthor acme = log.author(7, "acme");

    @TempDir
    Path folder;

    @AfterEach
    void stop() {
        log.close();
    }

    private List<Kind> proven(Evidence evidence) {
        Path file = evidence.writeTo(folder.resolve(UUID.randomUUID().toString()));
        return Evidence.read(file).faults(log.policy()).stream()
                .map(Fault::kind)
                .distinct()
                .toList();
    }

    private Evidence about(Long... indexes) {
        return Evidence.ofEntries("so I say", log.checkpoint(), List.of(indexes), log.source());
    }

    @Test
    void provesAForkAtEverySizeAndNeverAnHonestPrefix() {
        log.appendAnchors(9);
        try (FakeLog other = log.fork(0)) {
            other.append(TestAuthor.anchor("k", "another"));
            other.appendAnchors(8);
            for (int larger = 1; larger <= 9; larger++) {
                SignedCheckpoint shown = log.checkpoint(larger, clock.instant());
                for (int size = 1; size <= larger; size++) {
                    SignedCheckpoint forked = other.checkpoint(size, clock.instant());
                    SignedCheckpoint honest = log.checkpoint(size, clock.instant());
                    assertThat(Evidence.ofInconsistency("", forked, shown, log.source())
                                    .faults(log.policy()))
                            .extracting(Fault::kind)
                            .containsOnly(Kind.FORKED);
                    assertThat(Evidence.ofInconsistency("", honest, shown, log.source())
                                    .faults(log.policy()))
                            .isEmpty();
                }
            }
        }
    }

    @Test
    void aSmallerTreeIsProofOnlyIfItIsDatedLater() {
        log.appendAnchors(3);
        SignedCheckpoint held = log.checkpoint();
        log.rollBackTo(2);
        assertThat(proven(Evidence.ofInconsistency("", held, log.checkpoint(), log.source())))
                .isEmpty();
        clock.advance(Duration.ofSeconds(1));
        assertThat(proven(Evidence.ofInconsistency("", held, log.checkpoint(), log.source())))
                .containsExactly(Kind.SHRANK);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void provesEachFaultOfAnEntry(boolean api) {
        log.serveApi(api);
        Leaf pin = log.append(acme.pin("k1"));
        log.append(acme.revoke("k1"));
        log.append(TestAuthor.anchor("k1", "late"));
        assertThat(proven(about(2L))).containsExactly(Kind.INADMISSIBLE_ANCHOR);

        log.rollBackTo(2);
        log.append(SignedStatement.sign(acme.rotate("k2").statement(), TestAuthor.key("thief")));
        assertThat(proven(about(2L))).containsExactly(Kind.REFUSED_STATEMENT);

        log.rollBackTo(2);
        log.append(TestAuthor.anchor("k9", "p"), clock.instant(), Optional.of(pin.ref()));
        assertThat(proven(about(1L, 2L))).containsExactly(Kind.BROKEN_KEY_CHAIN);

        log.rollBackTo(2);
        log.append(TestAuthor.anchor("k9", "p"), clock.instant().minusMillis(1));
        assertThat(proven(about(1L, 2L))).containsExactly(Kind.BACKDATED_ENTRY);

        log.rollBackTo(2);
        log.append(TestAuthor.anchor("k9", "p"), clock.instant().plusSeconds(1));
        assertThat(proven(about(2L))).containsExactly(Kind.POSTDATED_ENTRY);

        assertThat(proven(about(log.appendRaw(new byte[0])))).containsExactly(Kind.MALFORMED_ENTRY);
        assertThat(proven(about(log.appendRaw(pin.bytes())))).containsExactly(Kind.WRONG_INDEX);
    }

    @Test
    void noSelectionOfAnHonestLogsFactsProvesAnything() {
        List<SignedCheckpoint> checkpoints = new ArrayList<>(List.of(log.checkpoint()));
        for (Entry entry : List.of(
                acme.pin("k1"),
                TestAuthor.anchor("k1", "early"),
                acme.deprecate("k1", Duration.ZERO),
                acme.reactivate("k1"),
                TestAuthor.anchor("k1", "again"),
                acme.revoke("k1"),
                acme.unknown("amnesty", "k2"),
                TestAuthor.anchor("k1", "forgiven"))) {
            clock.advance(Duration.ofMillis(700));
            log.append(entry);
            checkpoints.add(log.checkpoint());
        }
        List<ProofFile> proofs = LongStream.range(0, 8).mapToObj(log::proof).toList();
        Random random = new Random(1);
        for (int chosen = 0; chosen < 256; chosen++) {
            Evidence evidence = Evidence.of("x", "the log forked", List.of(checkpoints.get(chosen % 9)));
            for (int i = 0; i < 8; i++) {
                if ((chosen >> i & 1) == 1) {
                    evidence = evidence.with(proofs.get(i));
                } else if (random.nextBoolean()) {
                    evidence = evidence.withKeyEntries(List.of(log.leaf(i)));
                }
            }
            assertThat(evidence.faults(log.policy())).isEmpty();
        }
    }

    @Test
    void whatTheLogDidNotSignCountsForNothing() {
        log.append(acme.pin("k1"));
        log.append(TestAuthor.anchor("k1", "good"));
        SignedCheckpoint real = log.checkpoint();
        Checkpoint invented = new Checkpoint(log.origin(), new TreeHead(2, TreeHash.EMPTY));
        ProofFile proof = log.proof(1);
        Leaf revocation = Leaf.of(0, clock.instant(), Optional.empty(), acme.revoke("k1"));

        assertThat(proven(Evidence.of("x", "", List.of(real, new SignedCheckpoint(invented, real.signatures())))
                        .with(proof)
                        .with(new ProofFile("junk".getBytes(UTF_8), 1, proof.proof(), real))
                        .with(new ProofFile(proof.leaf(), 0, proof.proof(), real))
                        .with(new LeafPath(1, TreeHash.EMPTY, proof.proof()))
                        .withKeyEntries(List.of(revocation.bytes(), new byte[1]))))
                .isEmpty();
    }

    @Test
    void aLeafOfALaterFormatIsNoFault() {
        assertThat(proven(about(log.appendRaw("{\"v\":2}".getBytes(UTF_8))))).isEmpty();
    }

    @Test
    void aSourceThatWillNotHelpLeavesItUnprovenUntilTheCallerAddsAProof() {
        log.appendRaw(new byte[1]);
        log.setDown(true);
        Evidence evidence = about(0L, 5L);
        assertThat(evidence.isProven(log.policy())).isFalse();
        assertThat(evidence.with(log.proof(0)).isProven(log.policy())).isTrue();
    }

    @Test
    void theSameFaultAgainNeitherAddsAFileNorWeakensIt() {
        log.appendRaw(new byte[1]);
        Path file = about(0L).writeTo(folder);
        log.appendAnchors(1);
        log.setDown(true);
        assertThat(about(0L).writeTo(folder)).isEqualTo(file);
        assertThat(Evidence.read(file).isProven(log.policy())).isTrue();
    }

    @Test
    void theWritersWordsMayBeLeftOut() throws IOException {
        log.appendAnchors(1);
        Path file = about(0L).writeTo(folder);
        Files.writeString(
                file,
                Json.parse(Files.readAllBytes(file))
                        .asObject()
                        .without("detail")
                        .pretty());

        assertThat(Evidence.read(file).detail()).isEmpty();
        assertThat(Evidence.read(file).checkpoints()).hasSize(1);
    }
}
