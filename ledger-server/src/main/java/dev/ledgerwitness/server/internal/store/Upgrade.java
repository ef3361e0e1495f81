package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes a store from format 1 to format 2. The two differ only in the table of authors, which is built anew from the key
 * entries. A marker says how far that has got, and moves with each write, so a run that is killed is resumed by the next.
 */
final class Upgrade {
    private static final Logger LOG = LoggerFactory.getLogger(Upgrade.class);
    private static final String PREPARING = "preparing the table of authors";
    private static final int ENTRIES_PER_WRITE = 1024;
    private static final long REPORT_EVERY_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final Store store;
    private final RocksDatabase database;
    private final Path folder;
    private final Progress progress;

    /** Hears of every step, so a test can stop the work after any of them. */
    interface Progress {
        void reached(String step, long done, long total);
    }

    /** Logs a line every two seconds. */
    private static final class LoggedProgress implements Progress {
        private long nextReport = System.nanoTime() + REPORT_EVERY_NANOS;

        @Override
        public void reached(String step, long done, long total) {
            if (System.nanoTime() - nextReport >= 0) {
                nextReport = System.nanoTime() + REPORT_EVERY_NANOS;
                LOG.info("Upgrading: {}, {}% done", step, 100 * done / total);
            }
        }
    }

    Upgrade(Store store, Path folder) {
        this(store, folder, new LoggedProgress());
    }

    Upgrade(Store store, Path folder, Progress progress) {
        this.progress = progress;
        this.store = store;
        this.database = store.database();
        this.folder = folder;
    }

    static boolean isUnfinished(Tables database) {
        return marker(database).isPresent();
    }

    private static Optional<Long> marker(Tables database) {
        return database.get(Table.META, Layout.UPGRADING)
                .filter(value -> value.length > 0)
                .map(Layout::lastNumber);
    }

    private static Row marker(byte[] value) {
        return new Row(Table.META, Layout.UPGRADING, value);
    }

    void run(Optional<LeafRef> newestKeyEntry) {
        long from = marker(database).orElse(0L);
        LOG.info(
                "Upgrading the database to format {}. It is safe to stop the server: the next start goes on from there",
                FormatFile.VERSION);
        // Nothing is changed until every key entry has been found sound.
        long[] entries = keyEntries(from, newestKeyEntry);
        if (from == 0) {
            // A crash after the marker leaves a store that release 1.0 can still run. After the format file it refuses
            // it.
            database.write(List.of(marker(Layout.number(0))), true);
            progress.reached(PREPARING, 1, 3);
            FormatFile.write(folder);
            progress.reached(PREPARING, 2, 3);
            database.clear(Table.AUTHORS);
            progress.reached(PREPARING, 3, 3);
        }
        for (int done = 0; done < entries.length; done += ENTRIES_PER_WRITE) {
            int end = Math.min(entries.length, done + ENTRIES_PER_WRITE);
            apply(Arrays.copyOfRange(entries, done, end));
            progress.reached("applying the key entries", end, entries.length);
        }
        database.write(List.of(marker(Layout.NOTHING)), true);
        LOG.info("The database is upgraded to format {}", FormatFile.VERSION);
    }

    /** Oldest first. Each leaf holds the hash of the key entry before it, so the old index of them need not be believed. */
    private long[] keyEntries(long from, Optional<LeafRef> newest) {
        LongStream.Builder found = LongStream.builder();
        long last = newest.map(LeafRef::index).orElse(0L);
        for (Optional<LeafRef> next = newest; next.isPresent() && next.get().index() >= from; ) {
            Leaf leaf = store.leaf(next.get().index());
            if (!leaf.ref().equals(next.get())) {
                throw Store.damaged("entry " + next.get().index() + " does not match its hash in the entries after it");
            }
            found.add(leaf.index());
            progress.reached("checking the key entries", last - leaf.index(), last - from + 1);
            next = leaf.prevKeyEntry();
        }
        return found.build().sorted().toArray();
    }

    private void apply(long[] indexes) {
        AuthorChanges changes = new AuthorChanges(store.authors());
        for (long index : indexes) {
            Leaf leaf = store.leaf(index);
            changes.add(leaf, rules(changes.registry(), leaf));
        }
        List<Row> rows = changes.rows();
        rows.add(marker(Layout.number(indexes[indexes.length - 1] + 1)));
        database.write(rows, true);
        changes.written();
    }

    /** The signatures were checked when the entry was admitted. */
    private static Author rules(Registry registry, Leaf leaf) {
        try {
            if (leaf.entry() instanceof SignedStatement signed) {
                return KeyRules.applyWithoutSignatures(registry, signed.statement(), Moment.of(leaf));
            }
        } catch (VerificationException e) {
            throw Store.damaged("entry " + leaf.index() + " is not valid: " + e.getMessage());
        }
        throw Store.damaged("entry " + leaf.index() + " is not the statement that the entries after it point at");
    }
}
