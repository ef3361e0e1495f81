package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The log's entries, tree, indexes and authors. One thread at a time appends; any may read. */
public final class Store implements AutoCloseable {
    /** How every report of damage ends. */
    public static final String WAY_OUT =
            ". Stop the log, and rebuild its database with `ledger-server restore --from BACKUP`";

    private final Path folder;
    private final RocksDatabase database;
    private final StoredTree tree;
    private final StoredAuthors authors;
    private boolean needsUpgrade;
    private long size;
    private Optional<LeafRef> newestKeyEntry = Optional.empty();

    private Store(Path folder, int format, RocksDatabase database) {
        this.folder = folder;
        this.database = database;
        this.tree = new StoredTree(database);
        this.authors = new StoredAuthors(database, this::leaf);
        try {
            this.needsUpgrade = format < FormatFile.VERSION || Upgrade.isUnfinished(database);
        } catch (RuntimeException e) {
            database.close();
            throw e;
        }
    }

    /** Makes an empty store with no checkpoint, or opens what an earlier attempt left. */
    public static Store create(Path folder) {
        if (!FormatFile.isIn(folder)) {
            FormatFile.write(folder);
        }
        return new Store(folder, FormatFile.check(folder), new RocksDatabase(folder, RocksDatabase.Mode.CREATE));
    }

    /** Call {@link #resume} and {@link #upgrade} before appending. */
    public static Store open(Path folder) {
        return new Store(folder, FormatFile.check(folder), new RocksDatabase(folder, RocksDatabase.Mode.WRITE));
    }

    /** The store as it is now, even while another process writes to it. Changes nothing. */
    public static Store snapshot(Path folder) {
        return new Store(folder, FormatFile.check(folder), LiveDatabaseOpener.open(folder));
    }

    public static boolean isIn(Path folder) {
        return FormatFile.isIn(folder);
    }

    public static LedgerException damaged(String what) {
        return new LedgerException(Code.STORE_DAMAGED, what + WAY_OUT);
    }

    /** What makes two submissions the same: a manifest's digest, or a statement's. */
    static Hash identity(Entry entry) {
        if (entry instanceof Anchor anchor) {
            return anchor.manifest();
        } else if (entry instanceof SignedStatement signed) {
            return signed.statement().id();
        }
        throw new LedgerException(
                Code.UPGRADE_NEEDED,
                "the log has an entry of type " + Text.quote(entry.type())
                        + ", which this release cannot apply; upgrade Ledger Witness");
    }

    /** Checks that the tree's right edge is the one that {@code head} signs, and appends from there. */
    public void resume(DatedCheckpoint head) {
        database.requireWholeFiles();
        size = head.size();
        if (!Frontier.read(tree, size).head().equals(head.tree())) {
            throw damaged("the stored tree does not give the root of the stored checkpoint of size " + size);
        }
        if (database.get(Table.LEAVES, Layout.number(size)).isPresent()) {
            throw damaged("the database has entries beyond its checkpoint of size " + size);
        }
        if (size > 0) {
            if (!TreeHash.leaf(leafBytes(size - 1)).equals(tree.subtree(0, size - 1))) {
                throw damaged("entry " + (size - 1) + " does not match its hash in the tree");
            }
            newestKeyEntry = leaf(size - 1).newestKeyEntry();
        }
    }

    /** Whether the authors are in an earlier format, and cannot be read yet. Everything else can. */
    public boolean needsUpgrade() {
        return needsUpgrade;
    }

    /** Brings a resumed store to this release's format, after which earlier releases refuse it. */
    public void upgrade() {
        if (needsUpgrade) {
            new Upgrade(this, folder).run(newestKeyEntry);
            needsUpgrade = false;
        }
    }

    public Batch newBatch() {
        return new Batch(this, size, newestKeyEntry);
    }

    /** The commit point: one synced write of a batch with the checkpoint over it. */
    public void commit(Batch batch, DatedCheckpoint head) {
        List<Row> rows = batch.rows();
        rows.add(new Row(Table.META, Layout.COMMITTED, head.encode()));
        database.write(rows, true);
        advance(batch);
    }

    /** Adds a batch without a checkpoint or a sync, to a store that is still being rebuilt. */
    public void stage(Batch batch) {
        database.write(batch.rows(), false);
        advance(batch);
    }

    private void advance(Batch written) {
        written.blocks().forEach(tree::remember);
        written.authors().written();
        size = written.size();
        newestKeyEntry = written.newestKeyEntry();
    }

    public Optional<DatedCheckpoint> committed() {
        return database.get(Table.META, Layout.COMMITTED).map(DatedCheckpoint::decode);
    }

    /** What was last shown to readers. Empty if that is always what is committed. */
    public Optional<DatedCheckpoint> published() {
        return database.get(Table.META, Layout.PUBLISHED)
                .filter(value -> value.length > 0)
                .map(DatedCheckpoint::decode);
    }

    /** Not synced: a power cut can leave an older checkpoint on show until the witnesses answer, which is only stale. */
    public void markPublished(Optional<DatedCheckpoint> head) {
        database.write(
                List.of(new Row(
                        Table.META,
                        Layout.PUBLISHED,
                        head.map(DatedCheckpoint::encode).orElse(Layout.NOTHING))),
                false);
    }

    public StoredTree tree() {
        return tree;
    }

    public StoredAuthors authors() {
        return authors;
    }

    public Registry authorsAsOf(long treeSize) {
        return new AuthorHistory(this, treeSize);
    }

    public byte[] leafBytes(long index) {
        return database.get(Table.LEAVES, Layout.number(index)).orElseThrow(() -> missing(index));
    }

    public Leaf leaf(long index) {
        try {
            return Leaf.parse(leafBytes(index));
        } catch (FormatException e) {
            throw damaged("entry " + index + " cannot be read: " + e.getMessage());
        }
    }

    /** The leaves of an entry bundle. */
    public List<byte[]> leaves(Tile bundle) {
        long first = bundle.index() * Tile.FULL_WIDTH;
        List<byte[]> leaves = new ArrayList<>(bundle.width());
        database.scan(
                Table.LEAVES,
                Layout.NOTHING,
                Layout.number(first),
                (key, value) -> Layout.lastNumber(key) == first + leaves.size()
                        && leaves.add(value)
                        && leaves.size() < bundle.width());
        if (leaves.size() < bundle.width()) {
            throw missing(first + leaves.size());
        }
        return leaves;
    }

    /** The body of a tile or an entry bundle. */
    public byte[] tile(Tile tile) {
        return tile.level() == Tile.ENTRIES ? EntryBundle.encode(leaves(tile)) : tree.tile(tile);
    }

    private static LedgerException missing(long index) {
        return damaged("entry " + index + " is missing from the database");
    }

    /** The committed leaf whose manifest or statement has this digest. */
    public Optional<Leaf> find(Hash identity) {
        return confirm(bucket(Layout.shortened(identity)), identity);
    }

    byte[] bucket(long shortIdentity) {
        return database.get(Table.IDENTITIES, Layout.number(shortIdentity)).orElse(Layout.NOTHING);
    }

    /** Searches a bucket's committed leaves; a batch's bucket may end in indexes that are not written yet. */
    Optional<Leaf> confirm(byte[] bucket, Hash identity) {
        for (ByteBuffer indexes = ByteBuffer.wrap(bucket); indexes.remaining() >= Long.BYTES; ) {
            Optional<Leaf> leaf =
                    database.get(Table.LEAVES, Layout.number(indexes.getLong())).map(Leaf::parse);
            if (leaf.isPresent() && identity(leaf.get().entry()).equals(identity)) {
                return leaf;
            }
        }
        return Optional.empty();
    }

    /** Up to {@code most} indexes of key entries in {@code [start, end)}. */
    public List<Long> keyEntries(long start, long end, int most) {
        return listed(Table.AUTHORS, Layout.KEY_ENTRIES, start, end, most);
    }

    /** The same for the pins under a master key. */
    public List<Long> pinsUnder(Hash masterKey, long start, long end, int most) {
        return listed(Table.AUTHORS, Layout.masterKey(masterKey), start, end, most);
    }

    /** The same for anchors that may have this pack root: the caller confirms each. */
    public List<Long> candidatesByPackRoot(Hash root, long start, long end, int most) {
        return listed(Table.ANCHORS, Layout.packRoot(root), start, end, most);
    }

    public List<Long> candidatesBySigner(Hash fingerprint, long start, long end, int most) {
        return listed(Table.ANCHORS, Layout.signer(fingerprint), start, end, most);
    }

    private List<Long> listed(Table table, byte[] prefix, long start, long end, int most) {
        List<Long> indexes = new ArrayList<>();
        database.scan(table, prefix, Layout.numbered(prefix, start), (key, value) -> {
            long index = Layout.lastNumber(key);
            return index < end && indexes.add(index) && indexes.size() < most;
        });
        return indexes;
    }

    RocksDatabase database() {
        return database;
    }

    /** Waits for calls in progress. Later ones fail with {@code not_ready}. */
    @Override
    public void close() {
        database.close();
    }
}
