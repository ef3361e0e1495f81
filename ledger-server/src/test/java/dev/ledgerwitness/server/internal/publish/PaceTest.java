package dev.ledgerwitness.server.internal.publish;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

class PaceTest {
    /** Close to where the clock's readings wrap round. */
    private long now = Long.MAX_VALUE - 150;

    private final Pace pace = new Pace(Duration.ofNanos(100), () -> now);

    @Test
    void anEarlyRequestIsPaidForAndIdleTimeEarnsNothing() {
        assertThat(pace.nanosToWait()).isZero();
        pace.count(now);
        pace.count(now);
        assertThat(pace.nanosToWait()).isEqualTo(200);

        now += 10_000;
        pace.count(now);
        assertThat(pace.nanosToWait()).isEqualTo(100);
    }

    @Test
    void aHoldIsNeverShortenedAndIsNoPartOfTheTurn() {
        pace.count(now);
        pace.hold(Duration.ofNanos(500));
        pace.hold(Duration.ofNanos(10));

        assertThat(pace.nanosToWait()).isEqualTo(500);
        assertThat(pace.nanosToTurn()).isEqualTo(100);
    }
}
