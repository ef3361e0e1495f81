package dev.ledgerwitness.server.internal.cluster.protocol;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import java.time.Duration;

/** Ends a journal, so that one data directory can go on with the log alone. */
public final class Sealing {
    private static final int ATTEMPTS = 100;
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    private Sealing() {}

    /**
     * Returns once the journal ends in a seal with this value, and the follower has stored all before it. The seal races
     * with any writer as a claim would, so no receipt can come after it.
     *
     * @param value must be on the directory's disk already: a seal that is sent may land after a crash
     */
    public static void run(Journal journal, Follower follower, String value) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            follower.catchUp(0);
            JournalRecord end = follower.position();
            if (end.event() instanceof Event.Seal seal) {
                if (!seal.value().equals(value)) {
                    throw new LedgerException(
                            Code.BAD_USAGE,
                            "the log has left " + journal.bucket().name()
                                    + " for another data directory, and only that one may go on with it; retire this node");
                }
                return;
            }
            // It keeps the time of the record before it, so this machine's clock cannot spoil the log's.
            JournalRecord seal = end.next(new Event.Seal(value), end.tree(), end.time());
            if (journal.append(seal, PATIENCE)) {
                follower.appended(seal);
                return;
            }
        }
        throw new LedgerException(
                Code.NOT_READY,
                "the writer keeps adding records ahead of the seal; stop the other nodes, and run this again");
    }
}
