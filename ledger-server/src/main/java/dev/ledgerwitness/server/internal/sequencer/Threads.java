package dev.ledgerwitness.server.internal.sequencer;

import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;

/** Waits for the log's threads. It ignores interrupts, since the store must not close under one. */
public final class Threads {
    private Threads() {}

    static void join(Thread thread) {
        await(() -> {
            thread.join();
            return true;
        });
    }

    /** Lets the queued tasks finish. */
    public static void drain(ExecutorService executor) {
        executor.shutdown();
        await(() -> executor.awaitTermination(1, TimeUnit.MINUTES));
    }

    private interface Wait {
        boolean isOver() throws InterruptedException;
    }

    private static void await(Wait wait) {
        boolean interrupted = false;
        for (boolean over = false; !over; ) {
            try {
                over = wait.isOver();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
