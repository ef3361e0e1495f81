package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.server.internal.sequencer.AnchoredVersions;
import dev.ledgerwitness.server.internal.sequencer.Appender;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.sequencer.Sequencer;
import dev.ledgerwitness.server.internal.sequencer.Submission;
import dev.ledgerwitness.server.internal.sequencer.Threads;
import dev.ledgerwitness.server.internal.sequencer.Urgency;
import dev.ledgerwitness.server.internal.store.DatedTree;
import dev.ledgerwitness.server.internal.store.Store;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;

/**
 * Runs all of a statement's checks against what is committed, so that the sequencer never checks a signature. The
 * sequencer runs the other rules again at the entry's real place, and refuses a signer that has been replaced by then.
 */
final class StatementChecker implements AutoCloseable {
    private final ExecutorService thread =
            Executors.newSingleThreadExecutor(new DefaultThreadFactory("ledger-statements", true));
    private final Store store;
    private final AnchoredVersions versions;
    private final String origin;
    private final Appender log;
    private final Sequencer sequencer;
    private final Health health;
    private final Clock clock;

    StatementChecker(Store store, String origin, Appender log, Sequencer sequencer, Health health, Clock clock) {
        this.clock = clock;
        this.health = health;
        this.store = store;
        this.versions = new AnchoredVersions(store);
        this.origin = origin;
        this.log = log;
        this.sequencer = sequencer;
    }

    void submit(Submission submission) {
        onThread(submission, () -> check(submission));
    }

    private void onThread(Submission submission, Runnable step) {
        try {
            thread.execute(() -> {
                try {
                    health.watching(() -> {
                        step.run();
                        return submission;
                    });
                } catch (RuntimeException | Error e) {
                    submission.outcome().completeExceptionally(e);
                }
            });
        } catch (RejectedExecutionException e) {
            submission.outcome().completeExceptionally(Health.closing());
        }
    }

    private void check(Submission submission) {
        SignedStatement signed = (SignedStatement) submission.entry();
        Submission checked = submission;
        try {
            checked = submission.signedBy(
                    KeyRules.apply(store.authors(), origin, signed, next()).masterKey());
        } catch (VerificationException refused) {
            // A repeat gets its first receipt. Asking second catches a copy that was committed meanwhile.
            if (store.find(signed.statement().id())
                    .filter(leaf -> leaf.entry() instanceof SignedStatement)
                    .isEmpty()) {
                // After a failed write the stored state is no ground for a final refusal.
                throw health.stopped().orElse(refused);
            }
        }
        sequence(checked, OptionalLong.empty());
    }

    /** The time is the clock's, since recovery keys may have taken effect since the last round. */
    private Moment next() {
        DatedTree head = log.committed();
        Instant now = clock.instant();
        return new Moment(head.size(), now.isAfter(head.time()) ? now : head.time());
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Every path completes the submitter's own future.
    private void sequence(Submission submission, OptionalLong urgentAfter) {
        Submission attempt = submission.attempt(urgentAfter);
        attempt.outcome().whenComplete((placed, failure) -> {
            if (failure == null) {
                submission.outcome().complete(placed);
            } else if (failure instanceof LedgerException refusal && refusal.code() == Code.RATE_LIMITED) {
                onThread(submission, () -> appeal(submission, refusal));
            } else {
                submission.outcome().completeExceptionally(failure);
            }
        });
        sequencer.submit(attempt);
    }

    /** Looks into a statement that is over its author's daily limit. That can take many reads, so the sequencer does not. */
    private void appeal(Submission submission, LedgerException refusal) {
        SignedStatement signed = (SignedStatement) submission.entry();
        long entries = store.authors().entriesBy(signed.author());
        try {
            if (!judgeUrgency(signed)) {
                throw refusal;
            }
        } catch (VerificationException overtaken) {
            // The author has changed since, and the sequencer has the right answer: a refusal, or a repeat's receipt.
            sequence(submission, OptionalLong.empty());
            return;
        }
        sequence(submission, OptionalLong.of(entries));
    }

    /** Any thread may ask. */
    boolean isUrgent(SignedStatement signed) {
        try {
            return health.watching(() -> judgeUrgency(signed));
        } catch (VerificationException refused) {
            return false;
        }
    }

    private boolean judgeUrgency(SignedStatement signed) {
        Statement statement = signed.statement();
        if (!Urgency.isPossibleFor(statement)) {
            return false;
        }
        Moment at = next();
        Optional<Author> before = store.authors().author(signed.author());
        Author after = KeyRules.apply(Registry.of(before), origin, signed, at);
        return Urgency.isUrgent(statement, before.orElseThrow(), after, store, versions, at.index());
    }

    @Override
    public void close() {
        Threads.drain(thread);
    }
}
