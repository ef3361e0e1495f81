package dev.ledgerwitness.client.internal.base;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Does work on other threads, a bounded amount ahead, and hands the results back in order on the caller's thread. Only one
 * thread may use it.
 */
public final class InOrder implements AutoCloseable {
    private record Pending(CompletableFuture<?> result, Runnable handOver, long weight) {}

    private final Queue<Pending> window = new ArrayDeque<>();
    private final Executor threads;
    private final Runnable stop;
    private final long capacity;
    private long held;

    private InOrder(Executor threads, Runnable stop, long capacity) {
        this.threads = threads;
        this.stop = stop;
        this.capacity = capacity;
    }

    /** @param capacity the most weight that may be under way, unless one job has more by itself */
    public static InOrder onNewThreads(String name, int count, long capacity) {
        ExecutorService pool = Executors.newFixedThreadPool(count, task -> {
            Thread thread = new Thread(task, name);
            thread.setDaemon(true);
            return thread;
        });
        return new InOrder(pool, pool::shutdownNow, capacity);
    }

    /** The same on threads that others use too, which leaves nothing to close. */
    public static InOrder on(Executor shared, long capacity) {
        return new InOrder(shared, () -> {}, capacity);
    }

    /** @param then is called in its turn. What it is given returns the result, or throws what the work threw */
    public <T> void add(long weight, Supplier<T> work, Consumer<Supplier<T>> then) {
        while (!window.isEmpty() && held + weight > capacity) {
            handOverOldest();
        }
        CompletableFuture<T> result = CompletableFuture.supplyAsync(work, threads);
        held += weight;
        window.add(new Pending(result, () -> then.accept(() -> await(result)), weight));
    }

    /** Waits until no work is under way, and hands nothing over. */
    public void awaitIdle() {
        window.forEach(
                pending -> pending.result().handle((value, failure) -> true).join());
    }

    /** Hands over every result so far. */
    public void drain() {
        while (!window.isEmpty()) {
            handOverOldest();
        }
    }

    private void handOverOldest() {
        Pending oldest = window.remove();
        held -= oldest.weight();
        oldest.handOver().run();
    }

    private static <T> T await(CompletableFuture<T> result) {
        try {
            return result.join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException failure ? failure : e;
        }
    }

    /** Stops its own threads, and so drops the work that has not been handed over. */
    @Override
    public void close() {
        stop.run();
    }
}
