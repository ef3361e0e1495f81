package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Entries on their way into the store, seen together with what is committed. Not thread-safe. */
public final class Batch {
    private final Store store;
    private final Frontier frontier;
    private final AuthorChanges authors;
    private final List<Row> rows = new ArrayList<>();
    private final Map<Hash, Leaf> leaves = new HashMap<>();
    private final Map<Long, byte[]> committedBuckets = new HashMap<>();
    private final Map<Long, byte[]> grownBuckets = new HashMap<>();

    private final List<HashBlock> fullBlocks = new ArrayList<>();
    private final Map<Integer, HashBlock> openBlocks = new HashMap<>();
    private Optional<LeafRef> newestKeyEntry;

    Batch(Store store, long size, Optional<LeafRef> newestKeyEntry) {
        this.store = store;
        this.frontier = Frontier.read(store.tree(), size);
        this.authors = new AuthorChanges(store.authors());
        this.newestKeyEntry = newestKeyEntry;
    }

    /** The tree's size with this batch, which is the next entry's index. */
    public long size() {
        return frontier.size();
    }

    public TreeHead tree() {
        return frontier.head();
    }

    public int count() {
        return leaves.size();
    }

    /** The new leaves, in order. */
    public List<byte[]> leafBytes() {
        return rows.stream()
                .filter(row -> row.table() == Table.LEAVES)
                .map(Row::value)
                .toList();
    }

    public Registry registry() {
        return authors.registry();
    }

    public Optional<LeafRef> newestKeyEntry() {
        return newestKeyEntry;
    }

    /** The leaf that already holds this entry. */
    public Optional<Leaf> find(Entry entry) {
        Hash identity = Store.identity(entry);
        Leaf pending = leaves.get(identity);
        return pending != null ? Optional.of(pending) : store.confirm(committedBucket(identity), identity);
    }

    /** When the author's {@code n}th newest entry was logged, if it has so many. */
    public Optional<Moment> nthNewest(AuthorId id, int n) {
        return authors.nthNewest(id, n);
    }

    public long entriesBy(AuthorId id) {
        return authors.entriesBy(id);
    }

    /** Adds the next leaf. A key entry comes with the state in which it leaves its author, unless it broke the rules. */
    public void append(Leaf leaf, Optional<Author> changed) {
        Hash identity = Store.identity(leaf.entry());
        rows.add(new Row(Table.LEAVES, Layout.number(leaf.index()), leaf.bytes()));
        long shortIdentity = Layout.shortened(identity);
        byte[] bucket =
                Layout.numbered(grownBuckets.getOrDefault(shortIdentity, committedBucket(identity)), leaf.index());
        grownBuckets.put(shortIdentity, bucket);
        rows.add(new Row(Table.IDENTITIES, Layout.number(shortIdentity), bucket));
        if (changed.isEmpty()) {
            rows.addAll(listings(leaf));
        }
        leaves.putIfAbsent(identity, leaf);
        changed.ifPresent(author -> authors.add(leaf, author));
        frontier.append(leaf.hash(), this::completed);
        newestKeyEntry = leaf.newestKeyEntry();
    }

    /** The rows by which searches find a leaf. Those of a key entry that changes an author come with that author's. */
    static List<Row> listings(Leaf leaf) {
        if (leaf.entry() instanceof Anchor anchor) {
            return List.of(
                    listing(Table.ANCHORS, Layout.packRoot(anchor.packRoot()), leaf),
                    listing(Table.ANCHORS, Layout.signer(anchor.signerKey()), leaf));
        }
        return List.of(listing(Table.AUTHORS, Layout.KEY_ENTRIES, leaf));
    }

    private static Row listing(Table table, byte[] prefix, Leaf leaf) {
        return new Row(table, Layout.numbered(prefix, leaf.index()), Layout.NOTHING);
    }

    private byte[] committedBucket(Hash identity) {
        return committedBuckets.computeIfAbsent(Layout.shortened(identity), store::bucket);
    }

    private void completed(int level, long index, Hash hash) {
        if (StoredTree.stores(level)) {
            int stratum = level / HashBlock.HEIGHT;
            int count = (int) (index % HashBlock.WIDTH);
            HashBlock open = openBlocks.remove(stratum);
            HashBlock block = (open != null ? open : store.tree().block(stratum, index / HashBlock.WIDTH, count))
                    .extended(count, hash);
            if (block.width() == HashBlock.WIDTH) {
                fullBlocks.add(block);
            } else {
                openBlocks.put(stratum, block);
            }
        }
    }

    List<HashBlock> blocks() {
        return Stream.concat(fullBlocks.stream(), openBlocks.values().stream()).toList();
    }

    AuthorChanges authors() {
        return authors;
    }

    List<Row> rows() {
        List<Row> all = new ArrayList<>(rows);
        blocks().forEach(block -> all.add(block.toRow()));
        all.addAll(authors.rows());
        return all;
    }
}
