package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.publish.OtherWriters;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.sequencer.Leadership;
import dev.ledgerwitness.server.internal.store.Batch;
import java.time.Instant;
import java.util.Optional;

/** What a process is to its log: the only writer, or one node among several. */
public interface Role extends Leadership, OtherWriters {
    /** A single log, whose own database is where a round is committed. */
    Role ALONE = new Role() {
        @Override
        public boolean update() {
            return true;
        }

        @Override
        public void commit(Batch batch, Instant time) {}

        @Override
        public boolean leads() {
            return true;
        }

        @Override
        public boolean reconcile(PeerTree seen) {
            return false;
        }

        @Override
        public Optional<LedgerException> whyNoWriter() {
            return Optional.empty();
        }

        @Override
        public void hurry() {}
    };

    /** Why a write would find no writer, as far as this process can tell without asking another. */
    Optional<LedgerException> whyNoWriter();

    /** Has the next {@link #update} look for what others wrote, however recently the last one did. */
    void hurry();
}
