package dev.ledgerwitness.server.internal.http;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Threads for work that is too slow for an event loop. A full queue refuses at once. */
final class WorkerPool implements AutoCloseable {
    private final String what;
    private final ThreadPoolExecutor pool;

    WorkerPool(String what, int threads, int queue) {
        this.what = what;
        pool = new ThreadPoolExecutor(
                threads,
                threads,
                0,
                TimeUnit.SECONDS,
                new ArrayBlockingQueue<>(queue),
                new DefaultThreadFactory(what.replace(' ', '-'), true));
    }

    <T> CompletableFuture<T> submit(Supplier<T> work) {
        try {
            return CompletableFuture.supplyAsync(work, pool);
        } catch (RejectedExecutionException full) {
            throw Problem.overloaded(what);
        }
    }

    /** Drops what is queued and waits for what is running, so that the store can be closed next. */
    @Override
    public void close() {
        pool.shutdown();
        pool.getQueue().clear();
        try {
            pool.awaitTermination(1, TimeUnit.MINUTES);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
