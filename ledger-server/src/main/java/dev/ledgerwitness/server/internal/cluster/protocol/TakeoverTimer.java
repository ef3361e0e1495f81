package dev.ledgerwitness.server.internal.cluster.protocol;

import dev.ledgerwitness.server.internal.journal.Heartbeat;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import dev.ledgerwitness.server.internal.journal.Machine;
import java.time.Duration;
import java.util.Optional;

/** Measures, on a follower's own monotonic clock, how long the writer has given no sign of life. Not thread-safe. */
final class TakeoverTimer {
    private final Machine machine;
    private final Duration takeover;

    private long record = -1;
    private long counter;
    private long changedAt;

    TakeoverTimer(Machine machine, Duration takeover) {
        this.machine = machine;
        this.takeover = takeover;
    }

    /**
     * Takes what one look at the bucket found, and returns whether the log now has no writer. The silence is counted from
     * the end of one look to the start of another, so that a slow request does not lengthen it.
     */
    boolean isVacant(JournalRecord end, Optional<Heartbeat> heartbeat, long lookedAt) {
        // The beats of a deposed writer must neither keep a dead successor in office, nor end a live one's term.
        Optional<Heartbeat> beat = heartbeat.filter(any -> any.claim() == end.term());
        long count = beat.map(Heartbeat::counter).orElse(0L);
        if (end.number() != record || count > counter) {
            record = end.number();
            counter = count;
            changedAt = machine.nanos();
        }
        return end.term() == 0
                || beat.filter(Heartbeat::stopped).isPresent()
                || lookedAt - changedAt >= takeover.toNanos();
    }
}
