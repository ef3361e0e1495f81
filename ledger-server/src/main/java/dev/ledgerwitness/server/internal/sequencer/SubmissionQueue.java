package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.entry.Anchor;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;

/** What waits for the sequencer. Statements are taken before anchors. Its callers bound what they put in. */
final class SubmissionQueue {
    private static final int MAX_ROUND = 2048;
    private static final long QUIET_NANOS = 400_000;
    private static final int MAX_LINGERS = 8;

    private final ReentrantLock lock = new ReentrantLock();
    private final Condition wake = lock.newCondition();
    private final Deque<Submission> statements = new ArrayDeque<>();
    private final Deque<Submission> anchors = new ArrayDeque<>();
    private boolean lingering;
    private boolean closed;
    private boolean woken;

    /** False once closed. */
    boolean offer(Submission submission) {
        lock.lock();
        try {
            if (!closed) {
                boolean anchor = submission.entry() instanceof Anchor;
                (anchor ? anchors : statements).add(submission);
                if (!anchor || !lingering) {
                    wake.signal();
                }
            }
            return !closed;
        } finally {
            lock.unlock();
        }
    }

    /**
     * Takes whatever is waiting, or nothing if nothing comes in time.
     *
     * @param busy whether to go on gathering, for about 3 ms at most, while anchors keep arriving. A round costs two
     *     signatures and two syncs, which under load would otherwise be paid for every few entries
     */
    List<Submission> take(Duration patience, boolean busy) throws InterruptedException {
        lock.lock();
        try {
            for (long left = patience.toNanos(); left > 0 && isEmpty() && !closed && !woken; ) {
                left = wake.awaitNanos(left);
            }
            woken = false;
            if (busy) {
                linger();
            }
            List<Submission> round = new ArrayList<>();
            while (round.size() < MAX_ROUND && !isEmpty()) {
                round.add((statements.isEmpty() ? anchors : statements).remove());
            }
            return round;
        } finally {
            lock.unlock();
        }
    }

    /** Ends the present wait in {@link #take}, or the next. */
    void wake() {
        lock.lock();
        try {
            woken = true;
            wake.signal();
        } finally {
            lock.unlock();
        }
    }

    private void linger() throws InterruptedException {
        lingering = true;
        int seen = 0;
        for (int i = 0;
                i < MAX_LINGERS && statements.isEmpty() && seen < anchors.size() && anchors.size() < MAX_ROUND;
                i++) {
            seen = anchors.size();
            wake.awaitNanos(QUIET_NANOS);
        }
        lingering = false;
    }

    private boolean isEmpty() {
        return statements.isEmpty() && anchors.isEmpty();
    }

    boolean isDrained() {
        lock.lock();
        try {
            return closed && isEmpty();
        } finally {
            lock.unlock();
        }
    }

    void close() {
        lock.lock();
        try {
            closed = true;
            wake.signal();
        } finally {
            lock.unlock();
        }
    }
}
