package dev.ledgerwitness.server.internal.publish;

import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.NoteSignature;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** How things stand with one witness, and what the operator is told of it. For the publisher's thread, unless noted. */
final class WitnessLink {
    private static final Logger LOG = LoggerFactory.getLogger(WitnessLink.class);
    private static final long FIRST_RETRY_MILLIS = 50;
    private static final long LAST_RETRY_MILLIS = 2000;
    private static final long FIRST_RATE_LIMITED_MILLIS = 1000;
    private static final long LAST_RATE_LIMITED_MILLIS = 60_000;

    final WitnessClient witness;
    final Timer cosignedTime;
    final Timer failedTime;

    /** The checkpoint of the request in flight. */
    @Nullable
    DatedCheckpoint asking;

    /** Its cosignatures on the candidate. */
    List<NoteSignature> lines = List.of();

    private final Counter forkReports;

    /** The kinds of failure since its last cosignature. Each is logged once, so an outage cannot hide a fork. */
    private final Set<WitnessRefusal.Kind> failures = EnumSet.noneOf(WitnessRefusal.Kind.class);

    private long retryMillis;
    private volatile boolean reportsFork;

    WitnessLink(WitnessClient witness, MeterRegistry metrics) {
        this.witness = witness;
        this.cosignedTime = timer(witness, "cosigned", metrics);
        this.failedTime = timer(witness, "failed", metrics);
        this.forkReports = Counter.builder("ledger.witness.fork.reports")
                .description("Answers in which an outside witness claimed to have seen another history of this log")
                .tag("witness", witness.name())
                .register(metrics);
    }

    private static Timer timer(WitnessClient witness, String outcome, MeterRegistry metrics) {
        return Timer.builder("ledger.witness.request")
                .description("A request for an outside witness's cosignature")
                .tags("witness", witness.name(), "outcome", outcome)
                .serviceLevelObjectives(Health.LATENCY_BUCKETS.toArray(Duration[]::new))
                .register(metrics);
    }

    boolean mayBeAsked() {
        return asking == null && witness.pace().nanosToWait() == 0;
    }

    boolean isFailing() {
        return !failures.isEmpty();
    }

    /** Whether it has reported a fork since its last cosignature. Any thread may ask. */
    boolean reportsFork() {
        return reportsFork;
    }

    void cosigned() {
        if (isFailing()) {
            LOG.info("The witness {} is cosigning", Text.quote(witness.name()));
        }
        asking = null;
        failures.clear();
        reportsFork = false;
        retryMillis = 0;
    }

    void failed(RuntimeException failure) {
        asking = null;
        WitnessRefusal.Kind kind = WitnessRefusal.kindOf(failure);
        boolean isNews = failures.add(kind);
        if (kind == WitnessRefusal.Kind.FORK) {
            reportsFork = true;
            forkReports.increment();
            if (isNews) {
                LOG.error(
                        "Possible fork: {}. It gave no proof, so the log goes on without its cosignature. Find out"
                                + " whether another server holds this log's keys, or an old copy of the data was put"
                                + " back, and ask the witness's operator for the checkpoint that it holds",
                        failure.getMessage());
            }
        } else if (isNews) {
            LOG.warn(
                    "No cosignature from {}; it will be asked until it gives one: {}",
                    Text.quote(witness.name()),
                    failure.getMessage());
        }
        // Some witnesses answer 429 with no Retry-After.
        retryMillis = kind == WitnessRefusal.Kind.RATE_LIMITED
                ? doubled(FIRST_RATE_LIMITED_MILLIS, LAST_RATE_LIMITED_MILLIS)
                : doubled(FIRST_RETRY_MILLIS, LAST_RETRY_MILLIS);
        witness.pace().hold(Duration.ofMillis(retryMillis));
    }

    private long doubled(long least, long most) {
        return Math.min(most, Math.max(least, 2 * retryMillis));
    }
}
