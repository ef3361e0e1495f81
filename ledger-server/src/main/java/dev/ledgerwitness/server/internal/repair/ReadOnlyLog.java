package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.data.KeyHistory;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import java.util.List;
import java.util.function.BiConsumer;

/** A log's database as it is now, beside a server that may be running. It needs no private key, and changes nothing. */
record ReadOnlyLog(Store store, DatedCheckpoint head, Guard.Mark guarded, Policy log) implements AutoCloseable {
    static ReadOnlyLog of(DataDirectory data) {
        if (!data.hasDatabase()) {
            throw new LedgerException(
                    Code.BAD_USAGE, "there is no database in " + data + "; name the log's directory with --data");
        }
        // Read first, since a running log's guard would soon be ahead of the snapshot.
        Guard.Mark mark = Guard.read(data.guard());
        Store store = Store.snapshot(data.database());
        try {
            Policy log = new KeyHistory(data).recordedPolicy();
            DatedCheckpoint head = store.committed().orElseThrow(() -> Store.damaged("the database has no checkpoint"));
            try {
                log.verifyWithoutQuorum(head.note());
            } catch (VerificationException e) {
                throw Store.damaged("the stored checkpoint is not signed by a key in keys/public: " + e.getMessage());
            }
            store.resume(head);
            PeerTree.of("the guard", mark.tree())
                    .requireWithin(store.tree(), store.tip().size());
            return new ReadOnlyLog(store, head, mark, log);
        } catch (RuntimeException e) {
            store.close();
            throw e;
        }
    }

    /** Visits the bundles of a tree from this one on. The store checks each leaf and hash on its way against the signed root. */
    void readBundles(long first, long size, Progress progress, BiConsumer<Tile, List<byte[]>> visitor) {
        for (long number = first; number * Tile.FULL_WIDTH < size; number++) {
            Tile bundle = Tile.at(Tile.ENTRIES, number, size).orElseThrow();
            visitor.accept(bundle, read(bundle));
            progress.reached(number * Tile.FULL_WIDTH + bundle.width(), size);
        }
    }

    private List<byte[]> read(Tile bundle) {
        try {
            return store.leaves(bundle);
        } catch (LedgerException e) {
            long first = bundle.index() * Tile.FULL_WIDTH;
            throw new LedgerException(
                    e.code(), "at entries " + first + " to " + (first + bundle.width() - 1) + ": " + e.getMessage(), e);
        }
    }

    @Override
    public void close() {
        store.close();
    }
}
