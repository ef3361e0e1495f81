package dev.ledgerwitness.server.internal.cluster.protocol;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.BucketException;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Heartbeat;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import dev.ledgerwitness.server.internal.journal.Machine;
import dev.ledgerwitness.server.internal.sequencer.Leadership;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One process's time as the writer, from its claim to the first doubt. It never resumes: the process must claim anew.
 * Only the journal keeps a deposed writer from committing. Ending in good time merely keeps it from answering reads with
 * an old tree, and from holding up a successor.
 */
final class Tenure {
    private static final Logger LOG = LoggerFactory.getLogger(Tenure.class);
    private static final int BEAT_ATTEMPTS = 3;

    private final AtomicBoolean ended = new AtomicBoolean();
    private final Journal journal;
    private final Machine machine;
    private final Duration takeover;
    private final long claim;
    private final long inherited;

    private volatile JournalRecord newest;

    /** When the last beat that arrived was sent. No follower can have begun to wait before that. */
    private volatile long confirmedAt;

    // These belong to whichever one thread beats.
    private Optional<Bucket.Condition> lastBeat = Optional.empty();
    private long counter;
    private long confirmedCounter;
    private JournalRecord announced;
    private boolean silent;

    Tenure(Journal journal, Machine machine, Duration takeover, JournalRecord claim) {
        this.journal = journal;
        this.machine = machine;
        this.takeover = takeover;
        this.claim = claim.number();
        this.inherited = claim.tree().size();
        this.newest = claim;
        this.announced = claim;
        this.confirmedAt = machine.nanos();
    }

    long claim() {
        return claim;
    }

    long inherited() {
        return inherited;
    }

    /** Any thread may ask. After a long pause this is false at once, before any request could tell. */
    boolean holds() {
        if (!ended.get() && machine.hasPassed(takeover, confirmedAt)) {
            end("no heartbeat of its own has reached the bucket for " + Durations.format(takeover));
        }
        return !ended.get();
    }

    void end(String why) {
        if (!ended.getAndSet(true)) {
            LOG.info("This node is no longer the writer: {}", why);
        }
    }

    /**
     * Returns once the round is in the journal. Otherwise the tenure is over and the round is forgotten: if it lands
     * after all, this node meets it as a follower.
     */
    JournalRecord commit(List<byte[]> leaves, TreeHead tree, Instant time) {
        if (holds()) {
            JournalRecord round = newest.next(new Event.Round(leaves), tree, time, journal.newestTokens());
            try {
                if (journal.append(round, takeover)) {
                    newest = round;
                    return round;
                }
                end("another node has written record " + round.number());
            } catch (BucketException e) {
                end(e.getMessage());
            }
        }
        throw new Leadership.NotWriter();
    }

    /** Writes the heartbeat, which after the tenure's end says so, once. Returns whether it arrived. */
    boolean beat() {
        long sentAt = machine.nanos();
        boolean stopped = !holds();
        for (int attempt = 1; attempt <= BEAT_ATTEMPTS && !silent; attempt++) {
            JournalRecord last = newest;
            try {
                Optional<Bucket.Condition> condition = lastBeat.or(this::readHeartbeat);
                // If this write fails, nobody knows which version is there.
                lastBeat = Optional.empty();
                lastBeat = condition.flatMap(
                        known -> new Heartbeat(claim, ++counter, last.number(), stopped).write(journal, known));
            } catch (BucketException e) {
                if (attempt == BEAT_ATTEMPTS) {
                    throw e;
                }
            }
            if (lastBeat.isPresent()) {
                confirmedAt = sentAt;
                confirmedCounter = counter;
                announced = last;
                silent = stopped;
                return true;
            }
        }
        return false;
    }

    /** The condition under which the heartbeat may be replaced, or nothing if it is a successor's. */
    private Optional<Bucket.Condition> readHeartbeat() {
        Optional<StoredObject> there = journal.bucket().get(Heartbeat.KEY);
        Optional<Heartbeat> found = there.flatMap(object -> Heartbeat.in(object, journal));
        if (found.filter(beat -> beat.claim() > claim).isPresent()) {
            end("another node has taken over");
            silent = true;
            return Optional.empty();
        }
        if (confirmedCounter > 0
                && found.filter(beat -> beat.claim() == claim && beat.counter() >= confirmedCounter)
                        .isEmpty()) {
            requireNoGap();
        }
        return Optional.of(Bucket.Condition.unchanged(there));
    }

    /**
     * A heartbeat that has gone back may be the first sign that the bucket was put back. The rounds since then found their
     * numbers free all the same, so the newest record proves nothing, and all since the last beat are read.
     */
    private void requireNoGap() {
        long written = newest.number();
        journal.requireKept(announced);
        long reached =
                journal.readOn(announced, run -> run.get(run.size() - 1)).last().number();
        if (reached < written) {
            throw journal.rolledBack("record " + (reached + 1) + " was written, and is gone");
        }
    }
}
