package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.store.Batch;
import java.time.Instant;

/** Whether this process may add to the log, and where a round is committed before its own database has it. */
public interface Leadership {
    /** This process is not the writer, or no longer. The round may or may not be in the log, and can be sent again. */
    final class NotWriter extends LedgerException {
        private static final long serialVersionUID = 1;

        public NotWriter() {
            super(Code.NOT_READY, "the cluster has no writer at the moment; try again shortly");
        }
    }

    /** Called before each round, and at least five times a second. It may append what others wrote. True for the writer. */
    boolean update();

    /** Returns once no other process can give these entries' places, or this time, to anything else. */
    void commit(Batch batch, Instant time);
}
