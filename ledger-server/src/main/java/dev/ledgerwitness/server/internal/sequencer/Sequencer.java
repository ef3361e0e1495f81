package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.DatedTree;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The one thread that appends and signs. A renewal is a round with no entries, so it can only date the largest tree. A
 * single log and a cluster take the same steps, and differ only in their {@link Leadership}.
 */
public final class Sequencer implements AutoCloseable {
    /** How often an idle log signs again, and how many statements an author may make in any 24 hours. */
    public record Limits(Duration renewal, int statementsPerDay) {}

    private static final Logger LOG = LoggerFactory.getLogger(Sequencer.class);
    private static final Duration CLOCK_CHECK = Duration.ofMillis(200);
    private static final int BUSY_ROUND = 3;

    private final SubmissionQueue inbox = new SubmissionQueue();
    private final Thread thread = new Thread(this::run, "ledger-sequencer");
    private final AtomicReference<CompletableFuture<Boolean>> nextStep =
            new AtomicReference<>(new CompletableFuture<>());
    private final Appender log;
    private final Leadership leadership;
    private final LogClock clock;
    private final Limits limits;
    private final Health health;
    private final Consumer<CommittedRound> publisher;
    private final Timer commitTime;
    private final DistributionSummary roundSize;

    /** Empty until this process has dated the log, and again whenever it is not the writer. */
    private OptionalLong signedAt = OptionalLong.empty();

    private @Nullable DatedCheckpoint handedOver;
    private boolean wasWriter;

    public Sequencer(
            Appender log,
            Leadership leadership,
            LogClock clock,
            Limits limits,
            Health health,
            Consumer<CommittedRound> publisher,
            MeterRegistry metrics) {
        this.log = log;
        this.leadership = leadership;
        this.clock = clock;
        this.limits = limits;
        this.health = health;
        this.publisher = publisher;
        this.commitTime = Timer.builder("ledger.commit")
                .description("A round's synced write")
                .serviceLevelObjectives(Health.LATENCY_BUCKETS.toArray(Duration[]::new))
                .register(metrics);
        this.roundSize = DistributionSummary.builder("ledger.round.entries")
                .description("New entries in a round")
                .register(metrics);
    }

    /** Signs afresh, if the clock allows, and then starts the thread. */
    public void start() {
        step();
        thread.setDaemon(true);
        thread.start();
    }

    public void submit(Submission submission) {
        if (!inbox.offer(submission)) {
            submission.outcome().completeExceptionally(Health.closing());
        }
    }

    /** Completes at the end of a step that begins after this call. The caller must not complete it. */
    public CompletableFuture<?> afterNextStep() {
        CompletableFuture<?> done = Objects.requireNonNull(nextStep.get());
        inbox.wake();
        return done;
    }

    private void run() {
        for (boolean busy = false; !inbox.isDrained(); ) {
            busy = step(CLOCK_CHECK, busy) >= BUSY_ROUND;
        }
    }

    /** Deals with whatever is waiting, on the caller's thread. Only for a sequencer whose own thread is not running. */
    public void step() {
        step(Duration.ZERO, false);
    }

    /** Returns how many submissions it took. Each of them is either refused or handed to the publisher. */
    private int step(Duration patience, boolean busy) {
        List<Submission> submissions = List.of();
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        boolean sequenced = false;
        try {
            submissions = inbox.take(patience, busy);
            done = Objects.requireNonNull(nextStep.getAndSet(done));
            sequenced = health.stopped().isEmpty() && advance(submissions);
        } catch (Leadership.NotWriter deposed) {
            wasWriter = false;
        } catch (InterruptedException | RuntimeException | Error e) {
            // The write may or may not be on disk. Only a restart, which reads the disk, can tell.
            health.stop(e);
        }
        if (!sequenced && !submissions.isEmpty()) {
            LedgerException reason = health.whyNotSequencing().orElseGet(Leadership.NotWriter::new);
            submissions.forEach(submission -> submission.outcome().completeExceptionally(reason));
        }
        done.complete(sequenced);
        return submissions.size();
    }

    /** Returns whether the submissions were sequenced. */
    private boolean advance(List<Submission> submissions) {
        DatedTree before = log.committed();
        boolean isWriter = leadership.update();
        // After a pause, one update can lose the log, follow a successor whose clock was ahead, and win it back.
        if (!isWriter || !wasWriter || !log.committed().equals(before)) {
            clock.restartFrom(log.committed().time());
            signedAt = OptionalLong.empty();
        }
        wasWriter = isWriter;
        Optional<Instant> time = readClock();
        // What another node wrote, or what the signer failed on, is signed before anything is added to it.
        Optional<DatedCheckpoint> head = health.stopped().isEmpty() ? log.signIfDue() : Optional.empty();
        // A new writer is about to renew, and must not spend its witnesses' turn on the checkpoint before that.
        if (head.isPresent() && !head.get().equals(handedOver) && (!isWriter || signedAt.isPresent())) {
            handOver(new CommittedRound(head.get(), List.of(), !isWriter));
        }
        return isWriter && time.isPresent() && head.isPresent() && sequence(submissions, time.get());
    }

    private Optional<Instant> readClock() {
        try {
            Instant now = clock.now();
            if (health.pause(Health.Pause.CLOCK, Optional.empty())) {
                LOG.info("The clock has recovered, and the log takes entries again");
            }
            return Optional.of(now);
        } catch (LedgerException e) {
            if (health.pause(Health.Pause.CLOCK, Optional.of(e))) {
                LOG.error("Paused: {}", e.getMessage());
            }
            return Optional.empty();
        }
    }

    private boolean sequence(List<Submission> submissions, Instant time) {
        boolean renew = signedAt.isEmpty()
                || clock.nanoTime() - signedAt.getAsLong() >= limits.renewal().toNanos();
        if (submissions.isEmpty() && !renew) {
            return true;
        }
        Batch batch = log.newBatch();
        Round round = new Round(batch, time, limits.statementsPerDay());
        submissions.forEach(round::add);
        if (batch.count() > 0 || renew) {
            // A crash here leaves the round in a cluster's journal or nowhere, and no signature on it in either case.
            leadership.commit(batch, time);
            commitTime.record(() -> log.commit(batch, time));
            roundSize.record(batch.count());
            // From here on the round is in the log for good. If no answer follows, a retry finds its entries there.
            if (log.sign().isEmpty()) {
                return false;
            }
            signedAt = OptionalLong.of(clock.nanoTime());
        }
        handOver(round.conclude(log.signed()));
        return true;
    }

    private void handOver(CommittedRound round) {
        handedOver = round.head();
        publisher.accept(round);
    }

    /** Sequences what is waiting, then stops. */
    @Override
    public void close() {
        inbox.close();
        Threads.join(thread);
    }
}
