package dev.ledgerwitness.server.internal.cluster.protocol;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.BucketException;
import dev.ledgerwitness.server.internal.journal.Heartbeat;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import dev.ledgerwitness.server.internal.journal.Machine;
import dev.ledgerwitness.server.internal.journal.Pipeline;
import dev.ledgerwitness.server.internal.repair.LeafReplay;
import dev.ledgerwitness.server.internal.repair.Progress;
import dev.ledgerwitness.server.internal.sequencer.CheckpointSigner;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.slf4j.LoggerFactory;

/**
 * Fills an empty database from {@code public/}, which has 256 entries to a request however small the rounds were. The
 * leaves count only once a record of the journal has their root, so whoever can write the bucket gets nothing signed.
 */
public final class Rebuild {
    private static final int ATTEMPTS = 5;

    private Rebuild() {}

    /**
     * Leaves the store at a record of the journal, for a {@link Follower} to go on from. After a crash it is good for
     * nothing.
     *
     * @param published the size of the checkpoint in {@code public/}, read before this call
     */
    public static void run(
            Journal journal, long published, Store store, CheckpointSigner signer, Machine machine, Progress progress) {
        JournalRecord genesis = journal.genesis();
        long size = Math.max(published, genesis.tree().size());
        JournalRecord end = journal.end(Heartbeat.newestIn(Heartbeat.read(journal)));
        JournalRecord target = journal.lastWithin(size, end.number());
        if (target.tree().size() != size) {
            throw journal.rolledBack(
                    PublicTiles.CHECKPOINT + " has " + size + " entries, but no record of the journal has as many");
        }
        try {
            stageLeaves(journal, size, store, machine, progress);
            if (!store.newBatch().tree().equals(target.tree())) {
                throw new FormatException("its entries do not give the root that record " + target.number() + " has");
            }
        } catch (FormatException e) {
            throw new LedgerException(
                    Code.STORE_DAMAGED,
                    journal.bucket().name() + "/public is damaged: " + e.getMessage() + ". If that is among the first "
                            + genesis.tree().size()
                            + " entries, put the bundle back from `ledger-server backup` of another node. Otherwise delete "
                            + PublicTiles.CHECKPOINT + ", and the writer publishes the tiles again",
                    e);
        }
        // The log signed this very checkpoint before it moved in. Anything newer must wait until witnesses were asked.
        store.markSigned(new DatedCheckpoint(signer.sign(genesis.tree(), genesis.time()), genesis.time()));
        store.commit(store.newBatch(), target.time());
    }

    private static void stageLeaves(Journal journal, long size, Store store, Machine machine, Progress progress) {
        LeafReplay replay = LeafReplay.onto(store.newBatch(), journal.founding().origin(), Instant.MIN);
        Pipeline<List<byte[]>> downloads = new Pipeline<>(machine.requests(), leaves -> {
            Batch batch = store.newBatch();
            leaves.forEach(leaf -> replay.append(leaf, batch));
            store.stage(batch);
            progress.reached(batch.size(), size);
        });
        for (long index = 0; index * Tile.FULL_WIDTH < size; index++) {
            Tile bundle = Tile.at(Tile.ENTRIES, index, size).orElseThrow();
            downloads.add(() -> download(journal.bucket(), bundle, machine));
        }
        downloads.finish();
        replay.warnings().forEach(LoggerFactory.getLogger(Rebuild.class)::warn);
    }

    /** Among millions of requests some will fail, and one must not waste all the others. */
    private static List<byte[]> download(Bucket bucket, Tile bundle, Machine machine) {
        for (int attempt = 1; ; attempt++) {
            try {
                return PublicTiles.leaves(bucket, bundle);
            } catch (BucketException e) {
                if (attempt == ATTEMPTS) {
                    throw e;
                }
                machine.sleep().accept(Duration.ofMillis(100L << attempt));
            }
        }
    }
}
