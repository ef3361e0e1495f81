package dev.ledgerwitness.server.internal.http;

import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Supplier;

/**
 * Runs short jobs on an event loop, a few milliseconds' worth at a time. Without it a loop would check a manifest, or
 * wait for the disk, for every busy connection before it looked at its sockets again, and a revocation would wait out several such rounds.
 * Only that loop touches it.
 */
final class TimeSlicer {
    /** The least delay that a timer can have. */
    static final long TIMER_NANOS = TimeUnit.MILLISECONDS.toNanos(1);

    static final long TURN_NANOS = 4 * TIMER_NANOS;

    private final String what;
    private final Consumer<Runnable> timer;
    private final LongSupplier nanoTime;
    private final MemoryBudget budget;
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private long spent;
    private boolean timerSet;

    /** @param timer runs a task on the loop, after it has next looked at its sockets */
    TimeSlicer(String what, Consumer<Runnable> timer, LongSupplier nanoTime, MemoryBudget budget) {
        this.what = what;
        this.timer = timer;
        this.nanoTime = nanoTime;
        this.budget = budget;
    }

    /** Runs the job now if this turn has time left, and otherwise in its order. It holds {@code bytes} until then. */
    <T> CompletableFuture<T> run(InetAddress client, int bytes, Supplier<T> job) {
        if (waiting.isEmpty() && spent < TURN_NANOS) {
            return CompletableFuture.supplyAsync(job, this::timed);
        }
        if (!budget.tryTake(client, bytes)) {
            throw Problem.overloaded(what);
        }
        return CompletableFuture.supplyAsync(
                job,
                task -> waiting.add(() -> {
                    budget.release(client, bytes);
                    task.run();
                }));
    }

    private void timed(Runnable task) {
        long start = nanoTime.getAsLong();
        task.run();
        spent += nanoTime.getAsLong() - start;
        // Set early in the turn, the timer is due by its end, so the loop never idles while jobs wait.
        if (!timerSet && spent >= TIMER_NANOS) {
            timerSet = true;
            timer.accept(this::next);
        }
    }

    private void next() {
        timerSet = false;
        spent = 0;
        while (spent < TURN_NANOS && !waiting.isEmpty()) {
            timed(waiting.remove());
        }
    }
}
