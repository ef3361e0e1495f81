package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.data.Signers;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one thread that appends and signs. A renewal is a round with no entries, so it can only date the largest tree. */
public final class Sequencer implements AutoCloseable {
    /** How often an idle log signs again, and how many statements an author may make in any 24 hours. */
    public record Limits(Duration renewal, int statementsPerDay) {}

    private static final Logger LOG = LoggerFactory.getLogger(Sequencer.class);
    private static final Duration CLOCK_CHECK = Duration.ofMillis(200);
    private static final int BUSY_ROUND = 3;

    private final SubmissionQueue inbox = new SubmissionQueue();
    private final Thread thread = new Thread(this::run, "ledger-sequencer");
    private final Store store;
    private final Signers signers;
    private final LogClock clock;
    private final Limits limits;
    private final Health health;
    private final Consumer<CommittedRound> publisher;
    private final BiConsumer<Batch, DatedCheckpoint> commit;
    private final Timer commitTime;
    private final DistributionSummary roundSize;
    private volatile DatedCheckpoint head;
    private OptionalLong signedAt = OptionalLong.empty();

    /** {@code commit} is {@link Store#commit}, or in a test something that fails like it. */
    public Sequencer(
            Store store,
            BiConsumer<Batch, DatedCheckpoint> commit,
            Signers signers,
            LogClock clock,
            Limits limits,
            Health health,
            Consumer<CommittedRound> publisher,
            MeterRegistry metrics) {
        this.store = store;
        this.commit = commit;
        this.signers = signers;
        this.clock = clock;
        this.limits = limits;
        this.health = health;
        this.publisher = publisher;
        this.head = store.committed().orElseThrow();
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
        step(List.of());
        thread.setDaemon(true);
        thread.start();
    }

    public DatedCheckpoint head() {
        return head;
    }

    public void submit(Submission submission) {
        if (!inbox.offer(submission)) {
            submission.outcome().completeExceptionally(Health.closing());
        }
    }

    private void run() {
        for (boolean busy = false; !inbox.isDrained(); ) {
            try {
                List<Submission> round = inbox.take(CLOCK_CHECK, busy);
                step(round);
                busy = round.size() >= BUSY_ROUND;
            } catch (InterruptedException | RuntimeException | Error e) {
                health.stop(e);
            }
        }
    }

    private void step(List<Submission> submissions) {
        Optional<Instant> time = health.stopped().isPresent() ? Optional.empty() : readClock();
        try {
            if (time.isPresent()) {
                sequence(submissions, time.get());
                return;
            }
        } catch (RuntimeException | Error e) {
            // The write may or may not be on disk. Only a restart, which reads the disk, can tell.
            health.stop(e);
        }
        LedgerException reason = health.whyNotSequencing().orElseThrow();
        submissions.forEach(submission -> submission.outcome().completeExceptionally(reason));
    }

    private Optional<Instant> readClock() {
        try {
            Instant now = clock.now();
            if (health.pause(Optional.empty())) {
                LOG.info("The clock has recovered, and the log takes entries again");
            }
            return Optional.of(now);
        } catch (LedgerException e) {
            if (health.pause(Optional.of(e))) {
                LOG.error("Paused: {}", e.getMessage());
            }
            return Optional.empty();
        }
    }

    private void sequence(List<Submission> submissions, Instant time) {
        boolean renew = signedAt.isEmpty()
                || clock.nanoTime() - signedAt.getAsLong() >= limits.renewal().toNanos();
        if (submissions.isEmpty() && !renew) {
            return;
        }
        Batch batch = store.newBatch();
        Round round = new Round(batch, time, limits.statementsPerDay());
        submissions.forEach(round::add);
        if (batch.count() > 0 || renew) {
            DatedCheckpoint next = new DatedCheckpoint(signers.sign(batch.tree(), time), time);
            commitTime.record(() -> commit.accept(batch, next));
            roundSize.record(batch.count());
            head = next;
            signedAt = OptionalLong.of(clock.nanoTime());
        }
        publisher.accept(round.conclude(head));
    }

    /** Sequences what is waiting, then stops. */
    @Override
    public void close() {
        inbox.close();
        Threads.join(thread);
    }
}
