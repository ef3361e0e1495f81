package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.server.internal.sequencer.Threads;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * Looks into requests that are over their address's rate or find the queue full, for the few that must pass all the
 * same. A second rate would not do, since whoever shares the address could use that up too. Instead each open connection
 * has one place in a queue, so a flood can delay an appeal but not displace it, and one thread works through the queue
 * for a quarter of its time.
 */
final class Appeals implements AutoCloseable {
    private static final int REST_PER_WORK = 3;
    private static final long LONGEST_REST_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final Set<Connection> waiting = ConcurrentHashMap.newKeySet();
    private final int connections;
    private final ThreadPoolExecutor worker = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            new DefaultThreadFactory("appeals", true),
            (refused, closed) -> ((Appeal) refused).dismiss());

    /** Only the worker touches it. */
    private long restUntil = System.nanoTime();

    private final class Appeal implements Runnable {
        final CompletableFuture<Boolean> answer = new CompletableFuture<>();
        final Connection from;
        final BooleanSupplier upheld;

        Appeal(Connection from, BooleanSupplier upheld) {
            this.from = from;
            this.upheld = upheld;
        }

        @Override
        public void run() {
            try {
                boolean passes = !from.isClosed() && afterRest(upheld);
                waiting.remove(from);
                answer.complete(passes);
            } catch (RuntimeException | Error e) {
                waiting.remove(from);
                answer.completeExceptionally(e);
            }
        }

        void dismiss() {
            waiting.remove(from);
            answer.complete(false);
        }
    }

    /** @param connections how many can be open at once */
    Appeals(int connections) {
        this.connections = connections;
    }

    /** Completes with what {@code upheld} says, or with false if the connection has another appeal waiting or closes. */
    CompletableFuture<Boolean> hear(Connection from, BooleanSupplier upheld) {
        if (!waiting.add(from)) {
            return CompletableFuture.completedFuture(false);
        }
        if (waiting.size() > connections) {
            dismissClosed();
        }
        Appeal appeal = new Appeal(from, upheld);
        worker.execute(appeal);
        return appeal.answer;
    }

    /** This bounds the queue, which a client could otherwise fill by opening and closing connections. */
    private void dismissClosed() {
        for (Runnable queued : worker.getQueue()) {
            if (queued instanceof Appeal appeal && appeal.from.isClosed() && worker.remove(appeal)) {
                appeal.dismiss();
            }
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
        worker.getQueue().clear();
        Threads.drain(worker);
    }
}
