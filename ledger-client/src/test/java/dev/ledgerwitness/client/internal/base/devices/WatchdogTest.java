package dev.ledgerwitness.client.internal.base.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class WatchdogTest {
    @Test
    void aDeviceThatFailedIsLeftAloneForAWhile() throws InterruptedException {
        Watchdog watchdog = new Watchdog("k", Duration.ofDays(1));
        CompletableFuture<String> release = new CompletableFuture<>();
        CountDownLatch entered = new CountDownLatch(1);
        // A request that is still inside the device stretches the rest to the whole timeout.
        CompletableFuture<String> inside = CompletableFuture.supplyAsync(() -> watchdog.run(() -> {
            entered.countDown();
            return release.join();
        }));
        entered.await();
        LedgerException gone = new LedgerException(Code.KEY_UNAVAILABLE, "gone");
        assertThatThrownBy(() -> watchdog.run(() -> {
                    throw gone;
                }))
                .isSameAs(gone);
        assertThatThrownBy(() -> watchdog.run(() -> "asked")).isSameAs(gone);

        release.complete("late");
        assertThat(inside.join()).isEqualTo("late");
        assertThat(watchdog.run(() -> "asked")).isEqualTo("asked");
    }

    @Test
    void aPersonMayTakeLongerThanTheDevice() {
        Duration timeout = Duration.ofMillis(500);
        Watchdog watchdog = new Watchdog("k", timeout);
        Function<String, Optional<String>> slow = watchdog.untimed(question -> new CompletableFuture<Optional<String>>()
                .completeOnTimeout(Optional.of("typed"), 3 * timeout.toMillis(), TimeUnit.MILLISECONDS)
                .join());
        assertThat(watchdog.run(() -> slow.apply("PIN: "))).contains("typed");
    }
}
