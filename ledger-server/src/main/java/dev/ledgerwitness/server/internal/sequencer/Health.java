package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Why the log takes no entries: a pause, which can end, or a stop, which lasts until a restart. Thread-safe. */
public final class Health {
    /** The histogram bounds of the log's timers. */
    public static final List<Duration> LATENCY_BUCKETS = LongStream.of(1, 2, 5, 10, 25, 100, 250, 1000, 5000)
            .mapToObj(Duration::ofMillis)
            .toList();

    /** What can hold the log up for a while. */
    enum Pause {
        CLOCK,
        SIGNING
    }

    private static final Logger LOG = LoggerFactory.getLogger(Health.class);

    private final AtomicReference<Optional<LedgerException>> stopped = new AtomicReference<>(Optional.empty());
    private final NavigableMap<Pause, LedgerException> paused = new ConcurrentSkipListMap<>();

    public static LedgerException closing() {
        return new LedgerException(Code.NOT_READY, "the log is shutting down; try again shortly");
    }

    /** The cause goes to the operator's log. Submitters get only its kind, since it may name paths. */
    public void stop(Throwable cause) {
        String kind =
                String.valueOf(cause.getMessage()).toLowerCase(Locale.ROOT).contains("no space left")
                        ? "its disk is full"
                        : cause instanceof LedgerException known && known.code() == Code.STORE_DAMAGED
                                ? "its database is damaged or out of date"
                                : "a write failed";
        stop(kind, cause);
    }

    /** @param kind what submitters are told, after "because" */
    public void stop(String kind, Throwable cause) {
        LedgerException reason = new LedgerException(
                Code.NOT_READY,
                "the log has stopped taking entries because " + kind
                        + "; its operator must mend that and restart it. Reads go on, and a retry is safe",
                cause);
        if (stopped.getAndUpdate(first -> first.or(() -> Optional.of(reason))).isEmpty()) {
            LOG.atError()
                    .setCause(cause instanceof LedgerException ? null : cause)
                    .log("Stopped taking entries until a restart: {}", cause.getMessage());
        }
    }

    /** Runs a read of the store. If that meets damage the log stops, since its next decision could rest on the same. */
    public <T> T watching(Supplier<T> read) {
        try {
            return read.get();
        } catch (LedgerException e) {
            if (e.code() == Code.STORE_DAMAGED) {
                stop(e);
            }
            throw e;
        }
    }

    /** Returns whether this began or ended a pause. For the sequencer alone. */
    boolean pause(Pause kind, Optional<LedgerException> reason) {
        return reason.isPresent() ? paused.put(kind, reason.get()) == null : paused.remove(kind) != null;
    }

    public Optional<LedgerException> stopped() {
        return Objects.requireNonNull(stopped.get());
    }

    public Optional<LedgerException> whyNotSequencing() {
        return stopped().or(() -> Optional.ofNullable(paused.firstEntry()).map(Map.Entry::getValue));
    }
}
