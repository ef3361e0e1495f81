package dev.ledgerwitness.client.internal.base;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class InOrderTest {
    @Test
    void awaitingIdleWaitsForEveryJobAndHandsNoneOver() {
        List<String> events = new CopyOnWriteArrayList<>();
        Executor late = CompletableFuture.delayedExecutor(100, TimeUnit.MILLISECONDS);
        InOrder work = InOrder.on(late, 2);
        work.add(1, () -> Integer.parseInt("none"), failed -> events.add("first"));
        work.add(1, () -> events.add("ran"), done -> events.add("second"));

        work.awaitIdle();
        assertThat(events).containsExactly("ran");

        work.drain();
        assertThat(events).containsExactly("ran", "first", "second");
    }
}
