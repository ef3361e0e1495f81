package dev.ledgerwitness.server.internal.journal;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import java.util.concurrent.Executor;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * All that the protocol takes from the machine that it runs on, so that a simulation can stand in for it.
 *
 * @param nanoTime a monotonic clock
 * @param requests runs the bucket requests that may overlap
 * @param randomValue gives text that no process has ever had
 */
public record Machine(
        Clock wall, LongSupplier nanoTime, Consumer<Duration> sleep, Executor requests, Supplier<String> randomValue) {
    public static Machine real(Clock wall, Executor requests) {
        return new Machine(
                wall,
                System::nanoTime,
                time -> LockSupport.parkNanos(time.toNanos()),
                requests,
                () -> UUID.randomUUID().toString());
    }

    public long nanos() {
        return nanoTime.getAsLong();
    }

    /** Whether so much time has gone by since a reading of {@link #nanos}. */
    public boolean hasPassed(Duration time, long since) {
        return nanos() - since >= time.toNanos();
    }

    /** The wall clock in whole milliseconds, as log time is, but never before {@code floor}. */
    public Instant timeFrom(Instant floor) {
        return Instant.ofEpochMilli(Math.max(wall.millis(), floor.toEpochMilli()));
    }
}
