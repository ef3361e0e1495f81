package dev.ledgerwitness.server.internal.log;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.repair.Backup;
import dev.ledgerwitness.server.internal.repair.Fsck;
import dev.ledgerwitness.server.internal.sequencer.CheckpointSigner;
import dev.ledgerwitness.server.internal.store.Store;
import dev.ledgerwitness.server.testing.ServerCli;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A single log signs a round only once it is on disk, and gets over a signer that fails. */
class SigningTest {
    @TempDir
    Path folder;

    private final TwoClocks clock = new TwoClocks(Logs.START);
    private final Commits commits = new Commits();
    private final List<Long> signedSizes = new CopyOnWriteArrayList<>();
    private volatile boolean signerIsAway;

    private Path data() {
        return folder.resolve("data");
    }

    private Ledger open() {
        UnaryOperator<CheckpointSigner> watched = real -> (tree, time) -> {
            if (signerIsAway) {
                throw new IllegalStateException("the HSM is away");
            }
            signedSizes.add(tree.size());
            return real.sign(tree, time);
        };
        return Ledger.open(
                data(),
                Logs.settings().build(),
                new Ledger.Surroundings(
                        clock, clock::nanoTime, new SimpleMeterRegistry(), new Ledger.Seams(commits, watched)));
    }

    /** Leaves one entry that is signed, and one that is only committed. */
    private void stopBeforeSigning() {
        try (Ledger log = open()) {
            Logs.fill(log, 0, 1);
            signerIsAway = true;
            Logs.assertRefused(Code.NOT_READY, "cannot sign", log.anchor(Logs.anchor(1), true));
        }
    }

    @Test
    void aRoundWhoseWriteFailsIsNeverSigned() {
        try (Ledger log = open()) {
            commits.fault = Commits.Fault.LOST;
            Logs.assertRefused(Code.NOT_READY, "a write failed", log.anchor(Logs.anchor(0), true));
        }
        assertThat(signedSizes).containsOnly(0L);
    }

    @Test
    void aSignerThatFailsPausesTheLogAndTheRoundIsSignedOnceItIsBack() {
        try (Ledger log = open()) {
            signerIsAway = true;
            Logs.assertRefused(Code.NOT_READY, "cannot sign", log.anchor(Logs.anchor(0), true));
            Logs.assertRefused(Code.NOT_READY, "cannot sign", log.anchor(Logs.anchor(1), true));
            assertThat(log.view().size()).isZero();

            signerIsAway = false;
            Logs.awaitThat("the round is published", () -> log.view().size() == 1);
            assertThat(log.whyNotReady()).isEmpty();
            assertThat(Logs.await(log.anchor(Logs.anchor(0), true)).isNew()).isFalse();
            assertThat(Logs.await(log.anchor(Logs.anchor(1), true)).isNew()).isTrue();
        }
    }

    @Test
    void theNextStartSignsARoundThatWasLeftUnsigned() {
        stopBeforeSigning();
        assertThat(Fsck.run(data(), (done, total) -> {}).tree().size()).isEqualTo(2);
        assertThat(Backup.run(data(), folder.resolve("backup"), (done, total) -> {})
                        .tree()
                        .size())
                .isOne();
        Logs.assertFails(Code.NOT_READY, "cannot sign", this::open);

        signerIsAway = false;
        try (Ledger log = open()) {
            Logs.verify(log.policy(Optional.empty()), log.view().proof(1));
        }
    }

    @Test
    void aPowerCutThatLosesASignatureWhichTheGuardHasLosesNoEntry() {
        stopBeforeSigning();
        try (Store store = Store.snapshot(data().resolve("db"))) {
            Guard.create(
                    data().resolve("keys/guard"),
                    new Guard.Mark(store.tip().tree(), store.tip().time()));
        }
        Logs.assertFails(
                Code.NOT_READY,
                "start it once",
                () -> Backup.run(data(), folder.resolve("backup"), (done, total) -> {}));

        try (Ledger log = Logs.open(data(), clock)) {
            assertThat(log.view().size()).isEqualTo(2);
        }
    }

    @Test
    void aRestorePassesOverARoundThatNobodyHeardOf() {
        stopBeforeSigning();

        assertThat(new ServerCli(folder).ok("restore").out()).contains(": 1 entry.");
    }
}
