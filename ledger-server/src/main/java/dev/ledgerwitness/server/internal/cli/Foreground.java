package dev.ledgerwitness.server.internal.cli;

import java.util.concurrent.CountDownLatch;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a server running until the process is told to stop. */
public final class Foreground {
    private static final Logger LOG = LoggerFactory.getLogger(Foreground.class);

    private Foreground() {}

    /**
     * Blocks until SIGTERM, Ctrl-C or an interrupt, each of which lets {@code stop} finish.
     *
     * @param announce runs once a signal would be handled, so whoever waits for its output may send one
     */
    public static void run(Runnable announce, Runnable stop) {
        CountDownLatch stopped = new CountDownLatch(1);
        Thread hook = new Thread(
                () -> {
                    LOG.info("stopping: answering the requests in flight");
                    Logging.beforeStopping();
                    stop.run();
                    LOG.info("stopped");
                    stopped.countDown();
                },
                "shutdown");
        Runtime.getRuntime().addShutdownHook(hook);
        announce.run();
        try {
            stopped.await();
        } catch (InterruptedException e) {
            Runtime.getRuntime().removeShutdownHook(hook);
            stop.run();
            Thread.currentThread().interrupt();
        }
    }

    /** Blocks until SIGTERM, Ctrl-C or an interrupt, with nothing to stop. */
    static void idle() {
        try {
            new CountDownLatch(1).await();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
