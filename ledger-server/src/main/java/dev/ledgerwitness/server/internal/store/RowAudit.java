package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.AuthorCodec;
import dev.ledgerwitness.proofs.internal.registry.MemoryRegistry;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToIntFunction;

/**
 * Compares the indexes and author states in a store with what its leaves give, as those are fed to it in order. It is
 * also the registry as of the next leaf, and holds in memory only the authors that have entries still to come.
 */
public final class RowAudit extends RegistryAsOf {
    private final Map<AuthorId, AuthorRecord> unfinished = new HashMap<>();
    /** The authors of a store whose own are in an earlier format, which its upgrade will build anew. */
    private final MemoryRegistry replayed = new MemoryRegistry();

    private long size;
    private long identities;
    private long anchorRows;
    private long authorRows;
    private long authors;

    public RowAudit(Store store) {
        super(store);
    }

    /** Returns the index of another entry with the same identity, if the index of identities leads to one. */
    public OptionalLong check(Leaf leaf, Optional<Author> changed) {
        String entry = "entry " + leaf.index();
        Hash identity = Store.identity(leaf.entry());
        byte[] bucket = store.bucket(Layout.shortened(identity));
        long found = Arrays.equals(bucket, Layout.number(leaf.index()))
                ? leaf.index()
                : store.confirm(bucket, identity)
                        .orElseThrow(() -> new FormatException("the index of identities lacks " + entry))
                        .index();
        for (ByteBuffer indexes = ByteBuffer.wrap(bucket); indexes.hasRemaining(); ) {
            identities += indexes.getLong() == leaf.index() ? 1 : 0;
        }
        if (leaf.entry() instanceof Anchor) {
            Batch.listings(leaf).forEach(row -> expect(row, "the search index of " + entry));
            anchorRows += 2;
        } else if (changed.isEmpty() && !store.needsUpgrade()) {
            Batch.listings(leaf).forEach(row -> expect(row, "the listing of " + entry));
            authorRows++;
        }
        changed.ifPresent(store.needsUpgrade() ? replayed::put : author -> checkAuthor(author, leaf));
        size++;
        return found == leaf.index() ? OptionalLong.empty() : OptionalLong.of(found);
    }

    private void checkAuthor(Author author, Leaf leaf) {
        Optional<AuthorRecord> before = Optional.ofNullable(unfinished.remove(author.id()));
        AuthorRecord record = AuthorRecord.after(before, leaf, author);
        String of = " of " + author.label() + " at entry " + leaf.index();
        for (Row row : record.indexRows(before, leaf)) {
            expect(row, "the history" + of);
            authorRows++;
        }
        long entries = store.authors()
                .count(author.id())
                .map(StoredAuthors.Count::entries)
                .orElse(0L);
        if (record.entries() == AuthorCodec.entriesInSnapshot(entries)) {
            expect(record.snapshotRow(), "the stored state" + of);
        }
        if (record.entries() < entries) {
            unfinished.put(author.id(), record);
        } else {
            expect(record.countRow(), "the stored state" + of);
            authorRows += 2;
            authors++;
        }
    }

    /** The authors as of the next leaf. */
    public Registry registry() {
        return store.needsUpgrade() ? replayed : this;
    }

    private void expect(Row row, String what) {
        if (!store.holds(row)) {
            throw new FormatException(what + " is missing or wrong");
        }
    }

    /** Checks that the store holds nothing else, and returns the number of authors. */
    public long finish() {
        if (!unfinished.isEmpty()) {
            throw new FormatException("the stored state of author "
                    + unfinished.keySet().iterator().next() + " is ahead of the entries");
        }
        long hashes = 0;
        for (long level = size; level > 0; level >>= HashBlock.HEIGHT) {
            hashes += level;
        }
        expectCount(Table.LEAVES, size, value -> 1);
        expectCount(Table.HASHES, hashes, value -> value.length / Hash.LENGTH);
        expectCount(Table.IDENTITIES, identities, value -> value.length / Long.BYTES);
        expectCount(Table.ANCHORS, anchorRows, value -> 1);
        if (store.needsUpgrade()) {
            return replayed.authors().size();
        }
        expectCount(Table.AUTHORS, authorRows, value -> 1);
        return authors;
    }

    private void expectCount(Table table, long expected, ToIntFunction<byte[]> items) {
        AtomicLong count = new AtomicLong();
        store.database()
                .scan(
                        table,
                        Layout.NOTHING,
                        Layout.NOTHING,
                        (key, value) -> count.addAndGet(items.applyAsInt(value)) >= 0);
        if (count.get() != expected) {
            throw new FormatException("the table of " + table.name().toLowerCase(Locale.ROOT) + " has " + count
                    + " items, where the entries give " + expected);
        }
    }

    /** A stored state is used only after it has been checked, which happens at its author's last entry. */
    @Override
    public Optional<Author> author(AuthorId id) {
        return Optional.ofNullable(unfinished.get(id))
                .or(() -> store.authors()
                        .count(id)
                        .filter(stored -> stored.lastIndex() < size)
                        .flatMap(checked -> store.authors().record(id)))
                .map(AuthorRecord::author);
    }
}
