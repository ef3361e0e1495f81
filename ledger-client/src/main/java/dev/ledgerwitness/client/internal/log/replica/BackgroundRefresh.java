package dev.ledgerwitness.client.internal.log.replica;

import dev.ledgerwitness.proofs.internal.Text;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;

/** Keeps a long-lived client's replica fresh, on a daemon thread. */
public final class BackgroundRefresh implements AutoCloseable {
    private final ScheduledExecutorService executor = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "ledger-refresh");
        thread.setDaemon(true);
        return thread;
    });
    private final ScheduledFuture<?> schedule;

    /** The first refresh starts at once. */
    public BackgroundRefresh(LogClient log, Duration interval) {
        schedule = executor.scheduleWithFixedDelay(() -> refresh(log), 0, interval.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** A failure shows in verdicts, as staleness or the alarm, and must not end the schedule. */
    private static void refresh(LogClient log) {
        try {
            log.sync();
            log.checkDeferred();
        } catch (RuntimeException e) {
            System.getLogger("dev.ledgerwitness.client")
                    .log(
                            System.Logger.Level.WARNING,
                            "Could not refresh the replica: " + Text.printable(String.valueOf(e.getMessage())));
        }
    }

    /** Waits for a refresh in progress, which every request's deadline bounds. */
    @Override
    public void close() {
        schedule.cancel(true);
        executor.shutdownNow();
        try {
            executor.awaitTermination(1, TimeUnit.MINUTES);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
