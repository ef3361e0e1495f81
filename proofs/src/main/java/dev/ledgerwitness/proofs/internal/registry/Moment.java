package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.entry.Leaf;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** A place on the log's clock. Its time is cut to milliseconds, as a leaf's is, so that log and replica agree. */
public record Moment(long index, Instant time) {
    public Moment {
        time = time.truncatedTo(ChronoUnit.MILLIS);
    }

    public static Moment of(Leaf leaf) {
        return new Moment(leaf.index(), leaf.loggedAt());
    }

    /** After every entry: the moment of a live token, or of a pack that was never anchored. */
    public static Moment present(Instant now) {
        return new Moment(Long.MAX_VALUE, now);
    }

    /** Whether there is a limit, and this moment is at or past it. */
    boolean hasReached(Optional<Instant> limit) {
        return limit.isPresent() && !time.isBefore(limit.get());
    }

    /** The earlier of two limits, either of which may be absent. */
    static Optional<Instant> earlier(Optional<Instant> one, Optional<Instant> other) {
        return one.isEmpty() || (other.isPresent() && other.get().isBefore(one.get())) ? other : one;
    }
}
