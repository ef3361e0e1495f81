package dev.ledgerwitness.client.internal.base.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class WatchdogTest {
    private static final Duration TIMEOUT = Duration.ofSeconds(2);
    private static final LedgerException GONE = new LedgerException(Code.KEY_UNAVAILABLE, "gone");

    private final AtomicLong now = new AtomicLong();
    private final Watchdog watchdog = new Watchdog("k", TIMEOUT, now::get);
    private final CompletableFuture<String> release = new CompletableFuture<>();
    private final Semaphore entered = new Semaphore(0);

    @AfterEach
    void freeStuckThreads() {
        release.complete("late");
    }

    /** Returns once the request is inside the device. The result is how it fails. */
    private CompletableFuture<Throwable> hang() {
        Supplier<String> stuck = () -> {
            entered.release();
            return release.join();
        };
        CompletableFuture<Throwable> failure = CompletableFuture.supplyAsync(
                () -> catchThrowable(() -> watchdog.run(stuck)), task -> new Thread(task).start());
        entered.acquireUninterruptibly();
        return failure;
    }

    private void fail() {
        assertThatThrownBy(() -> watchdog.run(() -> {
                    throw GONE;
                }))
                .isSameAs(GONE);
    }

    private void assertRestsFor(Duration rest) {
        now.addAndGet(rest.toNanos() - 1);
        assertThatThrownBy(() -> watchdog.run(() -> "asked")).isInstanceOf(LedgerException.class);
        now.incrementAndGet();
        assertThat(watchdog.run(() -> "asked")).isEqualTo("asked");
    }

    @Test
    void requestsThatHangTogetherCountAsOneAndAreForgottenOnceTheDeviceIsBack() {
        List<CompletableFuture<Throwable>> together =
                Stream.generate(this::hang).limit(12).toList();
        together.forEach(failure -> assertThat(failure.join()).hasMessageContaining("did not answer within 2s"));
        assertRestsFor(TIMEOUT);

        fail();
        assertRestsFor(Watchdog.REST);
    }

    @Test
    void aDeviceThatStaysStuckGetsOneRequestAtATimeAndTwiceTheRest() {
        Throwable first = hang().join();
        now.addAndGet(TIMEOUT.toNanos());

        CompletableFuture<Throwable> second = hang();
        assertThatThrownBy(() -> watchdog.run(() -> "asked")).hasMessage(first.getMessage());
        assertThat(second.join()).isNotSameAs(first);
        assertRestsFor(TIMEOUT.multipliedBy(2));
    }

    @Test
    void aPersonMayTakeLongerThanTheDevice() {
        Duration timeout = Duration.ofMillis(500);
        Watchdog hasty = new Watchdog("k", timeout);
        Function<String, Optional<String>> slow = hasty.untimed(question -> new CompletableFuture<Optional<String>>()
                .completeOnTimeout(Optional.of("typed"), 3 * timeout.toMillis(), TimeUnit.MILLISECONDS)
                .join());
        assertThat(hasty.run(() -> slow.apply("PIN: "))).contains("typed");
    }
}
