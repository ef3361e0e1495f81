package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.data.Signers;
import dev.ledgerwitness.server.internal.log.LogIdentity;
import dev.ledgerwitness.server.internal.log.Logs;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;

/** Writes rounds straight to a log's store and guard, so that a test decides what is flushed, guarded or admitted. */
final class DirectLog implements AutoCloseable {
    private final Path data;
    private final Store store;
    private final Guard guard;
    private final Signers signers;
    private DatedCheckpoint head;

    DirectLog(Path data) {
        this.data = data;
        store = Store.open(data.resolve("db"));
        guard = Guard.open(data.resolve("keys/guard"));
        signers = LogIdentity.of(new DataDirectory(data), Logs.settings().build(), Logs.ORIGIN)
                .signers();
        head = store.committed().orElseThrow();
        store.resume(head);
    }

    /** A round that is on disk, and that nobody has heard of yet. */
    DirectLog commit(List<? extends Entry> entries) {
        Instant time = head.time().plusMillis(1);
        Batch batch = store.newBatch();
        for (Entry entry : entries) {
            Leaf leaf = Leaf.of(batch.size(), time, batch.newestKeyEntry(), entry);
            batch.append(
                    leaf,
                    entry instanceof KeyEntry change
                            ? Optional.of(KeyRules.apply(batch.registry(), Logs.ORIGIN, change, Moment.of(leaf)))
                            : Optional.empty());
        }
        head = new DatedCheckpoint(signers.sign(batch.tree(), time), time);
        store.commit(batch, head);
        return this;
    }

    DirectLog acknowledge(List<? extends Entry> entries) {
        commit(entries);
        guard.advance(new Guard.Mark(head.tree(), head.time()));
        return this;
    }

    /** One round for each ten anchors, numbered by their indexes, up to this size. */
    DirectLog fillTo(long size) {
        while (head.size() < size) {
            acknowledge(anchors(head.size(), Math.min(size, head.size() + 10)));
        }
        return this;
    }

    static List<Anchor> anchors(long from, long to) {
        return LongStream.range(from, to).mapToObj(Logs::anchor).toList();
    }

    /** As when only the leaves' write buffer fills: a new write-ahead log begins, and other tables still need the old. */
    DirectLog flushLeaves() {
        store.database().flush(List.of(Table.LEAVES));
        return this;
    }

    DirectLog markPublished() {
        store.markPublished(Optional.of(head));
        return this;
    }

    List<Leaf> leaves() {
        return LongStream.range(0, head.size()).mapToObj(store::leaf).toList();
    }

    /** Copies the directory as a kill would leave it. */
    void copyTo(Path killed) throws IOException {
        Logs.copy(data, killed);
    }

    @Override
    public void close() {
        guard.close();
        store.close();
    }
}
