package dev.ledgerwitness.client.internal.bench;

import dev.ledgerwitness.proofs.LedgerException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/** Runs numbered tasks in order on a fixed number of threads. */
final class Workers {
    private Workers() {}

    /** Starts no task after the first failure, which it throws, or once {@code goOn} is false. */
    static void run(int threads, int tasks, BooleanSupplier goOn, IntConsumer task) {
        AtomicInteger next = new AtomicInteger();
        Runnable worker = () -> {
            try {
                for (int number = next.getAndIncrement(); number < tasks; number = next.getAndIncrement()) {
                    task.accept(number);
                    if (!goOn.getAsBoolean()) {
                        break;
                    }
                }
            } finally {
                next.set(tasks);
            }
        };
        ExecutorService pool = Executors.newCachedThreadPool();
        try {
            CompletableFuture.allOf(Stream.generate(() -> CompletableFuture.runAsync(worker, pool))
                            .limit(Math.min(threads, tasks))
                            .toArray(CompletableFuture<?>[]::new))
                    .join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof LedgerException failure ? failure : e;
        } finally {
            pool.shutdown();
        }
    }
}
