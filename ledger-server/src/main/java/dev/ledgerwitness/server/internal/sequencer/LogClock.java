package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Timestamps;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.LongSupplier;

/** Log time: whole milliseconds that never decrease, and that one bad reading cannot spoil. Not thread-safe. */
public final class LogClock {
    private static final Duration MAX_LAG = Duration.ofMinutes(5);
    private static final Duration MAX_LEAP = Duration.ofDays(1);

    private final Clock wall;
    private final LongSupplier nanoTime;
    private final Instant floorAtStart;
    private Instant floor;
    private OptionalLong lastReadAt = OptionalLong.empty();
    private Optional<LedgerException> leapt = Optional.empty();

    public LogClock(Clock wall, LongSupplier nanoTime, Instant floor) {
        this.wall = wall;
        this.nanoTime = nanoTime;
        this.floorAtStart = floor;
        this.floor = floor;
    }

    /** Fails with {@code not_ready} while the clock cannot be believed. */
    public Instant now() {
        Instant now = Instant.ofEpochMilli(wall.millis());
        long nanos = nanoTime.getAsLong();
        if (leapt.isEmpty() && lastReadAt.isPresent()) {
            Instant expected = floor.plusNanos(nanos - lastReadAt.getAsLong());
            if (now.isAfter(expected.plus(MAX_LEAP))) {
                leapt = Optional.of(new LedgerException(
                        Code.NOT_READY,
                        "the log's clock leapt to " + now + ", over a day past " + Timestamps.format(expected)
                                + ", so it takes no entries; its operator must check the clock and restart it"));
            }
        }
        if (leapt.isPresent()) {
            throw leapt.get();
        }
        if (now.isBefore(floor.minus(MAX_LAG))) {
            throw new LedgerException(
                    Code.NOT_READY,
                    "the log's clock is over 5 minutes behind its last signed time, " + Timestamps.format(floor)
                            + "; it takes entries again once the clock is set right");
        }
        floor = now.isAfter(floor) ? now : floor;
        lastReadAt = OptionalLong.of(nanos);
        return floor;
    }

    /** Goes on from the log's last time, and forgets its own readings. For as long as another process dates the log. */
    void restartFrom(Instant last) {
        floor = last.isAfter(floorAtStart) ? last : floorAtStart;
        lastReadAt = OptionalLong.empty();
    }

    long nanoTime() {
        return nanoTime.getAsLong();
    }
}
