package dev.ledgerwitness.client.internal.base.http;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;

/** When a request is sent again. Every request of ours is safe to repeat: a repeated write gets its first receipt. */
record RetryPolicy(int attempts) {
    static final RetryPolicy USUAL = new RetryPolicy(3);
    static final RetryPolicy NEVER = new RetryPolicy(1);

    private static final Set<Integer> TRANSIENT = Set.of(408, 429, 500, 502, 503, 504);
    private static final long FIRST_PAUSE_MILLIS = 200;
    private static final Duration LONGEST_PAUSE = Duration.ofSeconds(5);

    static boolean isTransient(int status) {
        return TRANSIENT.contains(status);
    }

    static boolean isWorthWaiting(Duration pause) {
        return pause.compareTo(LONGEST_PAUSE) <= 0;
    }

    /**
     * The pause after a transient failure, or empty to give up. A server that asks for a long one is not asked sooner.
     *
     * @param attempt the one that failed, from 1
     */
    Optional<Duration> pauseAfter(int attempt, Optional<Duration> asked) {
        if (attempt >= attempts) {
            return Optional.empty();
        }
        // Spread out, so that clients which failed together do not come back together.
        long least = FIRST_PAUSE_MILLIS << (attempt - 1);
        Duration backoff = Duration.ofMillis(ThreadLocalRandom.current().nextLong(least, least * 3 / 2));
        return Optional.of(asked.orElse(backoff)).filter(RetryPolicy::isWorthWaiting);
    }
}
