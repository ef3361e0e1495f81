package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.sequencer.Appender;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.NativeLibrary;
import dev.ledgerwitness.server.internal.store.Store;

/** A log's keys, database and guard, open for appending. Nothing has been signed yet. The caller holds the directory's lock. */
public record OpenLog(LogIdentity identity, Store store, Guard guard, Appender appender, Health health)
        implements AutoCloseable {
    public static OpenLog open(DataDirectory data, LogSettings settings) {
        return open(data, settings, Ledger.Seams.NONE);
    }

    static OpenLog open(DataDirectory data, LogSettings settings, Ledger.Seams seams) {
        NativeLibrary.loadFrom(data.nativeLibrary());
        LogIdentity identity = Startup.inspect(data, settings);
        Store store = Store.open(data.database());
        try {
            Startup.resume(store, identity);
            Health health = new Health();
            Appender appender = new Appender(
                    store, seams.commit().apply(store::commit), seams.signer().apply(identity.signers()::sign), health);
            return new OpenLog(identity, store, Guard.open(data.guard()), appender, health);
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
    }

    /**
     * For a single log: fails if a witness or a mirror knows a tree that the database lacks. Otherwise it signs any round
     * that a crash left unsigned, and brings the database to this release's format.
     */
    public void requireNewest() {
        DatedCheckpoint probe = appender.signed();
        long size = appender.committed().size();
        PeerTree.of("the guard", guard.mark().tree()).requireWithin(store.tree(), size);
        guard(probe);
        identity.peers().ask(probe.note()).forEach(seen -> seen.requireWithin(store.tree(), size));
        store.upgrade();
        guard(appender.signIfDue().orElseThrow(this::cannotSign));
    }

    /** Signs what is committed, and has the guard cover it. */
    public void sign() {
        guard(appender.sign().orElseThrow(this::cannotSign));
    }

    /** After this the checkpoint may leave the process. */
    public void guard(DatedCheckpoint head) {
        guard.advance(new Guard.Mark(head.tree(), head.time()));
    }

    private LedgerException cannotSign() {
        return health.whyNotSequencing().orElseThrow();
    }

    @Override
    public void close() {
        try (store) {
            guard.close();
        }
    }
}
