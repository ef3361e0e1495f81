package dev.ledgerwitness.client.internal.keys.lifecycle;

import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * The present, when this machine's clock and the log's may differ.
 *
 * @param now later than every entry that the log has shown, so that a cut-off at this time reaches back over none
 * @param latest what either clock has reached; only a later time is in the future
 */
public record ReconciledTime(Instant now, Instant latest) {
    private static final Duration MAX_SKEW = Duration.ofMinutes(5);

    public static ReconciledTime of(Instant clock) {
        return new ReconciledTime(clock, clock);
    }

    /** Takes the log's signed time where it is near our own, since cut-offs are compared with the log's clock. */
    static ReconciledTime of(Instant clock, Optional<Instant> signedTime, Optional<Instant> lastEntry) {
        Instant reading = signedTime
                .filter(signed -> signed.isAfter(clock.minus(MAX_SKEW)))
                .orElse(clock);
        Instant now = later(reading, lastEntry.map(time -> time.plusMillis(1)).orElse(reading));
        return new ReconciledTime(now, later(now, clock));
    }

    private static Instant later(Instant first, Instant second) {
        return first.isAfter(second) ? first : second;
    }
}
