package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/**
 * Looks for the two ways in which RocksDB recovers, without complaint, a database that lacks rows from before its last
 * write. Either could hide a revocation from the sequencer.
 */
final class RecoveryCheck {
    private final Store store;
    private final long size;
    private Optional<Path> torn = Optional.empty();

    RecoveryCheck(Store store, long size) {
        this.store = store;
        this.size = size;
    }

    /** Returns the last write-ahead log of which a damaged part was left out. */
    Optional<Path> run(Path folder) {
        WriteAheadLog.filesIn(folder).forEach(this::requireNoHole);
        requireLastFlush();
        return torn;
    }

    /** RocksDB takes a zeroed header for unused space, and replays on from the next block. */
    private void requireNoHole(Path file) {
        long replayed = store.database().lastSequence();
        WriteAheadLog.read(file, new WriteAheadLog.Visitor() {
            private boolean afterGap;

            @Override
            public void gap(long from, long to) {
                afterGap = true;
                torn = Optional.of(file);
            }

            @Override
            public void write(long sequence, ByteBuffer batch) {
                if (afterGap && sequence <= replayed) {
                    throw Store.damaged("writes are missing from the middle of " + InputFiles.show(file));
                }
            }
        });
    }

    /**
     * RocksDB takes a manifest that is cut short for an interrupted write, and forgets the last table files that it
     * named. Those hold the rows of the last leaf that was flushed, or else the leaf after it.
     */
    private void requireLastFlush() {
        long flushed = store.database().flushedLeaves();
        LongStream.of(flushed - 1, flushed, size - 1)
                .filter(index -> index >= 0 && index < size)
                .distinct()
                .mapToObj(store::leaf)
                .forEach(this::requireIndexed);
    }

    private void requireIndexed(Leaf leaf) {
        List<Row> listings = new ArrayList<>(leaf.entry() instanceof Anchor ? Batch.listings(leaf) : List.of());
        if (!store.needsUpgrade()) {
            leaf.newestKeyEntry().ifPresent(newest -> listings.addAll(Batch.listings(store.leaf(newest.index()))));
        }
        if (store.find(Store.identity(leaf.entry())).isEmpty()
                || !listings.stream().allMatch(store::holds)) {
            throw Store.damaged("the database lacks rows that were written with or before entry " + leaf.index());
        }
    }
}
