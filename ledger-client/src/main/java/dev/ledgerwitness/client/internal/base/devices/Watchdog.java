package dev.ledgerwitness.client.internal.base.devices;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the wait for a device, and spaces out requests to one that fails. A native call cannot be cancelled, so each
 * request runs on a thread that can be left behind. Thread-safe.
 */
final class Watchdog {
    static final Duration REST = Duration.ofSeconds(1);
    private static final int MAX_DOUBLINGS = 10;
    private static final ExecutorService THREADS = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "ledger-device");
        thread.setDaemon(true);
        return thread;
    });

    /**
     * @param returned whether the request has come back, which it may do long after it was given up
     * @param doublings how many requests before it are stuck, counting those that were made together as one
     */
    private record Failure(LedgerException reason, long at, AtomicBoolean returned, int doublings) {}

    private final String device;
    private final Duration timeout;
    private final LongSupplier nanoTime;

    /** Whether a request is finding out if a device that failed is back. */
    private final AtomicBoolean probing = new AtomicBoolean();

    /** Counts the starts and the ends of prompts, so it is odd during one. */
    private final AtomicInteger prompts = new AtomicInteger();

    private volatile @Nullable Failure latest;

    Watchdog(String device, Duration timeout) {
        this(device, timeout, System::nanoTime);
    }

    Watchdog(String device, Duration timeout, LongSupplier nanoTime) {
        this.device = device;
        this.timeout = timeout;
        this.nanoTime = nanoTime;
    }

    /** Makes the request, or repeats the latest failure if it is too soon for another. */
    <T> T run(Supplier<T> request) {
        Failure failure = latest;
        if (failure == null) {
            return attempt(request, 0);
        }
        if (nanoTime.getAsLong() - failure.at() < rest(failure).toNanos() || !probing.compareAndSet(false, true)) {
            throw failure.reason();
        }
        try {
            return attempt(request, failure.doublings() + (failure.returned().get() ? 0 : 1));
        } finally {
            probing.set(false);
        }
    }

    /** Doubles with each try that stays stuck, so that a long outage strands only a few threads. */
    private Duration rest(Failure failure) {
        return failure.returned().get()
                ? REST
                : timeout.multipliedBy(1L << Math.min(failure.doublings(), MAX_DOUBLINGS));
    }

    private <T> T attempt(Supplier<T> request, int doublings) {
        AtomicBoolean returned = new AtomicBoolean();
        try {
            T answer = await(THREADS.submit(() -> {
                try {
                    return request.get();
                } finally {
                    returned.set(true);
                }
            }));
            latest = null;
            return answer;
        } catch (LedgerException e) {
            // A message that is too long says nothing about the next one.
            latest = e.code() == Code.TOO_LARGE ? null : new Failure(e, nanoTime.getAsLong(), returned, doublings);
            throw e;
        }
    }

    private <T> T await(Future<T> answer) {
        try {
            while (true) {
                int before = prompts.get();
                try {
                    return answer.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
                } catch (TimeoutException e) {
                    if (before % 2 == 0 && prompts.get() == before) {
                        throw new LedgerException(
                                Code.KEY_UNAVAILABLE,
                                "the device of the key " + device + " did not answer within "
                                        + Durations.format(timeout)
                                        + "; check that it is connected, and is not waiting for a touch or an approval");
                    }
                }
            }
        } catch (ExecutionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e.getCause());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new LedgerException(Code.KEY_UNAVAILABLE, "the wait for the key " + device + " was interrupted", e);
        } finally {
            // This closes the socket of a request that is still waiting.
            answer.cancel(true);
        }
    }

    /** The same prompt, except that the time which a person takes over it does not count against the device. */
    Function<String, Optional<String>> untimed(Function<String, Optional<String>> prompt) {
        return question -> {
            prompts.incrementAndGet();
            try {
                return prompt.apply(question);
            } finally {
                prompts.incrementAndGet();
            }
        };
    }
}
