package dev.ledgerwitness.server.internal.cluster.protocol;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Heartbeat;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import dev.ledgerwitness.server.internal.journal.Pipeline;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.repair.LeafReplay;
import dev.ledgerwitness.server.internal.sequencer.Appender;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedTree;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a node's database at a record of the journal. It stores only what the journal holds, in whole records, so a
 * crash leaves the database at an earlier one, which the next start finds by its size. Not thread-safe.
 */
public final class Follower {
    private static final Logger LOG = LoggerFactory.getLogger(Follower.class);

    private final Journal journal;
    private final Appender log;

    private volatile JournalRecord position;
    private Event.Opening opening;
    private long openingNumber;

    /** Finds the database's place in the journal, and changes nothing. */
    private Follower(Journal journal, Appender log, long written) {
        this.journal = journal;
        this.log = log;
        this.opening = journal.founding();
        DatedTree ours = log.committed();
        position = journal.lastWithin(ours.size(), journal.end(written).number());
        if (!position.tree().equals(ours.tree()) || position.time().isBefore(ours.time())) {
            throw journal.rolledBack("no record has this node's tree of " + ours.size()
                    + " entries at or after its time, " + Timestamps.format(ours.time()));
        }
    }

    /**
     * Brings a database to the journal's end, and signs nothing.
     *
     * @param seen what the guard, the witnesses and the mirrors know. They must have been asked before this call, or an
     *     honest writer could have taken them past the end that is read here
     */
    public static Follower start(Journal journal, Appender log, Guard.Mark guarded, List<PeerTree> seen) {
        long written = Heartbeat.newestIn(Heartbeat.read(journal));
        Follower follower = new Follower(journal, log, written);
        follower.storeTime();
        follower.catchUp(written);
        follower.requireKnows(PeerTree.of("this node's guard", guarded.tree()));
        seen.forEach(follower::requireKnows);
        if (guarded.time().isAfter(follower.position.time())) {
            throw journal.rolledBack("its last record is dated before a checkpoint that this node has signed");
        }
        return follower;
    }

    /** The record that the database is at. Any thread may ask. */
    public JournalRecord position() {
        return position;
    }

    /** The newest claim as of the last catching up, or the genesis. */
    Event.Opening opening() {
        return opening;
    }

    /**
     * Reads to the journal's end, and stores what it finds.
     *
     * @param written the number of a record that was known to exist before this call
     * @return a reading of the monotonic clock at which the journal had nothing more
     */
    public long catchUp(long written) {
        Journal.End end = journal.readOn(position, run -> {
            boolean idle = run.stream().allMatch(record -> record.leaves().isEmpty());
            store(run);
            if (idle && written - position.number() > Pipeline.WIDTH) {
                skipRenewals(written);
            }
            return position;
        });
        if (position.number() < written) {
            throw journal.rolledBack(
                    "record " + written + " was written, but the journal ends at " + position.number());
        }
        if (openingNumber != position.term()) {
            opening = journal.openingOf(position);
            openingNumber = position.term();
        }
        return end.asOf();
    }

    /** One synced write for the whole run. Nothing of it is stored unless each record's leaves give its root. */
    private void store(List<JournalRecord> run) {
        Batch batch = log.newBatch();
        LeafReplay replay = LeafReplay.onto(batch, journal.founding().origin(), position.time());
        JournalRecord before = position;
        for (JournalRecord record : run) {
            try {
                for (byte[] leaf : record.leaves()) {
                    requireDatedWithin(replay.append(leaf, batch), before, record);
                }
            } catch (FormatException e) {
                throw journal.broken(record.number(), "cannot be applied: " + e.getMessage());
            }
            if (!batch.tree().equals(record.tree())) {
                throw journal.broken(record.number(), "has leaves that do not give its root");
            }
            before = record;
        }
        replay.warnings().forEach(LOG::warn);
        log.commit(batch, before.time());
        position = before;
    }

    /** A leaf that is dated earlier would be missing from a checkpoint that was signed after its time. */
    public static void requireDatedWithin(Leaf leaf, JournalRecord before, JournalRecord round) {
        if (leaf.loggedAt().isBefore(before.time()) || leaf.loggedAt().isAfter(round.time())) {
            throw new FormatException(
                    "entry " + leaf.index() + " is not dated between this record and the one before it");
        }
    }

    /** The records that are passed over need no check: the one at the far end has this very tree, under its own HMAC. */
    private void skipRenewals(long written) {
        JournalRecord last = journal.lastWithin(position.tree().size(), written);
        if (!last.tree().equals(position.tree()) || last.time().isBefore(position.time())) {
            throw journal.broken(last.number(), "does not follow from record " + position.number());
        }
        position = last;
        storeTime();
    }

    private void storeTime() {
        if (position.time().isAfter(log.committed().time())) {
            log.commit(log.newBatch(), position.time());
        }
    }

    /** Takes the database past a record without leaves that this node has just committed. */
    public void appended(JournalRecord record) {
        store(List.of(record));
    }

    /** Notes a round that this node has just committed, and that its sequencer stores next, or else stops for good. */
    void sequenced(JournalRecord round) {
        position = round;
    }

    /** Fails unless the journal has a tree that was seen before the last catching up began. */
    void requireKnows(PeerTree seen) {
        long size = position.tree().size();
        if (seen.size() > size) {
            throw journal.rolledBack(
                    seen.source() + " has seen " + seen.size() + " entries, but the journal has only " + size);
        }
        if (!seen.agreesWith(log.tree())) {
            throw journal.rolledBack(
                    seen.source() + " has seen another tree of size " + seen.size() + " than the journal has");
        }
    }
}
