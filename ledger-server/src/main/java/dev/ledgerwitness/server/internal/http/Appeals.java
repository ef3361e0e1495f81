package dev.ledgerwitness.server.internal.http;

import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Looks into requests that are over their address's rate or find the queue full, for the few that must pass all the same. A second rate would
 * not do, since whoever shares the address could use that up too. Instead each connection has one place in a queue, so
 * a flood can delay an appeal but not displace it, and one thread works through the queue for a quarter of its time.
 */
final class Appeals implements AutoCloseable {
    private static final int REST_PER_WORK = 3;
    private static final long LONGEST_REST_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Set<Connection> waiting = ConcurrentHashMap.newKeySet();
    private final WorkerPool worker;

    /** Only the worker touches it. */
    private long restUntil = System.nanoTime();

    Appeals(int connections) {
        worker = new WorkerPool("appeals", 1, connections);
    }

    /** Completes with what {@code upheld} says, or with false if the connection has another appeal waiting or closes. */
    CompletableFuture<Boolean> hear(Connection from, BooleanSupplier upheld) {
        if (!waiting.add(from)) {
            return CompletableFuture.completedFuture(false);
        }
        try {
            return worker.submit(() -> {
                try {
                    return !from.isClosed() && afterRest(upheld);
                } finally {
                    waiting.remove(from);
                }
            });
        } catch (Problem full) {
            waiting.remove(from);
            throw full;
        }
    }

    private boolean afterRest(BooleanSupplier work) {
        for (long left = restUntil - System.nanoTime(); left > 0; left = restUntil - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
        long start = System.nanoTime();
        try {
            return work.getAsBoolean();
        } finally {
            long end = System.nanoTime();
            restUntil = end + Math.min(REST_PER_WORK * (end - start), LONGEST_REST_NANOS);
        }
    }

    @Override
    public void close() {
        worker.close();
    }
}
