package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executor;
import java.util.function.LongFunction;

/** Works on the numbers in a range, a few ahead and on other threads, and gives the results in order. */
final class Prefetch<T> implements AutoCloseable {
    private static final int AHEAD = 8;

    private final Deque<CompletableFuture<T>> window = new ArrayDeque<>();
    private final LongFunction<T> work;
    private final Executor workers;
    private final long end;
    private long next;

    Prefetch(long start, long end, LongFunction<T> work, Executor workers) {
        this.next = start;
        this.end = end;
        this.work = work;
        this.workers = workers;
    }

    boolean hasNext() {
        return next < end || !window.isEmpty();
    }

    /** The next result, or the failure in its place. */
    T next() {
        while (next < end && window.size() < AHEAD) {
            long number = next++;
            window.add(CompletableFuture.supplyAsync(() -> work.apply(number), workers));
        }
        return result(window.remove());
    }

    static <T> T result(CompletableFuture<T> future) {
        try {
            return future.get();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new LedgerException(Code.LOG_UNREACHABLE, "the monitor was interrupted", e);
        } catch (ExecutionException e) {
            if (e.getCause() instanceof LedgerException expected) {
                throw expected;
            }
            if (e.getCause() instanceof Error fatal) {
                throw fatal;
            }
            throw new IllegalStateException(e.getCause());
        }
    }

    @Override
    public void close() {
        window.forEach(future -> future.cancel(false));
    }
}
