package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Recovery;
import dev.ledgerwitness.proofs.internal.registry.Standing;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** Decides a round's submissions in order. Nobody hears of a decision until the round is committed. */
final class Round {
    private static final Duration DAY = Duration.ofDays(1);

    private final Batch batch;
    private final Instant time;
    private final int statementsPerDay;
    private final List<CommittedRound.Waiter> waiters = new ArrayList<>();
    private final List<Runnable> refusals = new ArrayList<>();

    Round(Batch batch, Instant time, int statementsPerDay) {
        this.batch = batch;
        this.time = time;
        this.statementsPerDay = statementsPerDay;
    }

    /** A refused entry fails alone. What this throws is the store's failure, and spoils the round. */
    void add(Submission submission) {
        Optional<Leaf> first = batch.find(submission.entry());
        if (first.isPresent()) {
            waiters.add(new CommittedRound.Waiter(new SequencedLeaf(first.get(), false), submission.outcome()));
            return;
        }
        Optional<Author> changed;
        try {
            changed = admit(submission, new Moment(batch.size(), time));
        } catch (LedgerException e) {
            if (e.code() == Code.STORE_DAMAGED || e.code() == Code.UNREADABLE) {
                throw e;
            }
            refusals.add(() -> submission.outcome().completeExceptionally(e));
            return;
        }
        Leaf leaf = Leaf.of(batch.size(), time, batch.newestKeyEntry(), submission.entry());
        batch.append(leaf, changed);
        waiters.add(new CommittedRound.Waiter(new SequencedLeaf(leaf, true), submission.outcome()));
    }

    private Optional<Author> admit(Submission submission, Moment at) {
        if (submission.entry() instanceof Anchor anchor) {
            Standing standing = KeyJudge.judge(batch.registry(), anchor, at);
            submission.certifiedAt().ifPresent(issued -> KeyJudge.requireCertifiedInTime(standing, issued));
            if (standing instanceof Standing.Unregistered && !submission.mayBeUnregistered()) {
                throw new VerificationException(
                        Code.UNREGISTERED_KEY,
                        "the key " + anchor.signerKey()
                                + " belongs to no author in this log; pin it first, or send a token");
            }
            submission
                    .admission()
                    .check(
                            standing instanceof Standing.Good good
                                    ? Optional.of(good.author().id())
                                    : Optional.empty());
            return Optional.empty();
        }
        SignedStatement signed = (SignedStatement) submission.entry();
        Statement statement = signed.statement();
        Author next = KeyRules.applyVerified(
                batch.registry(), signed, submission.masterKey().orElseThrow(), at);
        if (statement instanceof Statement.Recovery
                && next.recovery().flatMap(Recovery::waitEnd).isPresent()) {
            submission.admission().checkLateRecovery();
        }
        boolean urgent = submission.urgentAfter().equals(OptionalLong.of(batch.entriesBy(next.id())))
                || batch.registry()
                        .author(next.id())
                        .filter(before -> Urgency.isFirstEnding(statement, before, next))
                        .isPresent();
        if (!urgent && statement instanceof Statement.Succession) {
            SuccessionRate.requireWithin(next);
        } else if (!urgent) {
            requireWithinRate(next);
        }
        submission.admission().check(Optional.of(statement.author()));
        return Optional.of(next);
    }

    /** The count starts again with each master key, so that a thief's statements do not hold up the owner's next. */
    private void requireWithinRate(Author author) {
        Optional<Instant> free = batch.nthNewest(author.id(), statementsPerDay)
                .filter(oldest -> author.generation() == 0
                        || oldest.index()
                                > author.masterKeys().present().since().index())
                .map(oldest -> oldest.time().plus(DAY));
        if (free.isPresent() && time.isBefore(free.get())) {
            throw new LedgerException(
                    Code.RATE_LIMITED,
                    author.label() + " has reached the limit of " + statementsPerDay
                            + " statements a day; try again at " + Timestamps.format(free.get())
                            + ". A first revocation or closure is always taken, and so is any statement that rejects an anchor which is good now");
        }
    }

    CommittedRound conclude(DatedCheckpoint head) {
        refusals.forEach(Runnable::run);
        return new CommittedRound(head, waiters, false);
    }
}
