package dev.ledgerwitness.server.internal.publish;

import java.time.Duration;
import java.util.function.LongSupplier;

/** When one witness may next be asked. Times are readings of a monotonic clock, in nanoseconds. Thread-safe. */
final class Pace {
    private final long interval;
    private final LongSupplier nanoTime;
    private long turn;
    private long heldUntil;

    Pace(Duration interval, LongSupplier nanoTime) {
        this.interval = interval.toNanos();
        this.nanoTime = nanoTime;
        this.turn = nanoTime.getAsLong();
        this.heldUntil = turn;
    }

    /** Counts a request. One that went before its turn puts off the next by as much, so the daily total holds. */
    synchronized void count(long sentAt) {
        turn = later(turn, sentAt) + interval;
    }

    /** Leaves the witness alone for at least so long, as after a failure. */
    synchronized void hold(Duration time) {
        heldUntil = later(heldUntil, nanoTime.getAsLong() + time.toNanos());
    }

    /** The wait that the operator's interval alone imposes. */
    synchronized long nanosToTurn() {
        return Math.max(0, turn - nanoTime.getAsLong());
    }

    /** The wait for both the turn and any hold. */
    synchronized long nanosToWait() {
        return Math.max(0, later(turn, heldUntil) - nanoTime.getAsLong());
    }

    private static long later(long first, long second) {
        return first - second >= 0 ? first : second;
    }
}
