package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.sequencer.Sequencer;
import dev.ledgerwitness.server.internal.sequencer.Submission;
import dev.ledgerwitness.server.internal.sequencer.Threads;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;

/**
 * Runs all of a statement's checks against what is committed, so that the sequencer never checks a signature. A master
 * key never changes, so that result holds; the sequencer runs the other rules again at the entry's real place.
 */
final class StatementChecker implements AutoCloseable {
    private final ExecutorService thread =
            Executors.newSingleThreadExecutor(new DefaultThreadFactory("ledger-statements", true));
    private final Store store;
    private final String origin;
    private final Sequencer sequencer;
    private final Health health;

    StatementChecker(Store store, String origin, Sequencer sequencer, Health health) {
        this.health = health;
        this.store = store;
        this.origin = origin;
        this.sequencer = sequencer;
    }

    void submit(Submission submission) {
        try {
            thread.execute(() -> check(submission));
        } catch (RejectedExecutionException e) {
            submission.outcome().completeExceptionally(Health.closing());
        }
    }

    private void check(Submission submission) {
        SignedStatement signed = (SignedStatement) submission.entry();
        try {
            try {
                DatedCheckpoint head = sequencer.head();
                KeyRules.apply(store.authors(), origin, signed, new Moment(head.size(), head.time()));
            } catch (VerificationException refused) {
                // A repeat gets its first receipt. Asking second catches a copy that was committed meanwhile.
                if (store.find(signed.statement().id())
                        .filter(leaf -> leaf.entry() instanceof SignedStatement)
                        .isEmpty()) {
                    // After a failed write the stored state is no ground for a final refusal.
                    throw health.stopped().orElse(refused);
                }
            }
            sequencer.submit(submission);
        } catch (RuntimeException | Error e) {
            submission.outcome().completeExceptionally(e);
        }
    }

    @Override
    public void close() {
        Threads.drain(thread);
    }
}
