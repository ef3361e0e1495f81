package dev.ledgerwitness.server.internal.log;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;

/** A wall clock and a monotonic one, which move only when told. */
public final class TwoClocks extends Clock {
    private Instant now;
    private long nanos;
    private final ThreadLocal<Long> nanosAtLastReading = ThreadLocal.withInitial(() -> 0L);

    public TwoClocks(Instant start) {
        now = start;
    }

    /** Time passes. */
    public synchronized void advance(Duration time) {
        now = now.plus(time);
        nanos += time.toNanos();
    }

    /** Someone sets the wall clock. */
    public synchronized void step(Duration by) {
        now = now.plus(by);
    }

    /** As of this thread's last look at the wall clock, so that an advance never falls between the two readings. */
    public long nanoTime() {
        return nanosAtLastReading.get();
    }

    @Override
    public synchronized Instant instant() {
        nanosAtLastReading.set(nanos);
        return now;
    }

    @Override
    public ZoneId getZone() {
        return ZoneOffset.UTC;
    }

    @Override
    public Clock withZone(ZoneId zone) {
        throw new UnsupportedOperationException();
    }
}
