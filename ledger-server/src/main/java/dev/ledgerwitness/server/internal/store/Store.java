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
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** The log's entries, tree, indexes and authors. One thread at a time appends; any may read. */
public final class Store implements AutoCloseable {
    /** How every report of damage ends. */
    public static final String WAY_OUT =
            ". Stop the log, and rebuild its database with `ledger-server restore --from BACKUP`";

    private final Path folder;
    private final Tables database;
    private final StoredTree tree;
    private final StoredAuthors authors;
    private boolean needsUpgrade;
    private TreeHead written = TreeHead.EMPTY;
    private Optional<LeafRef> newestKeyEntry = Optional.empty();

    Store(Path folder, int format, Tables database) {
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

    /**
     * Call {@link #resume} and {@link #upgrade} before appending. RocksDB deletes whatever its recovery passes over, which
     * may be the last copy of an entry, so {@link #inspect} the folder first.
     */
    public static Store open(Path folder) {
        return new Store(folder, FormatFile.check(folder), new RocksDatabase(folder, RocksDatabase.Mode.WRITE));
    }

    /** What {@link #open} would recover from a folder that the caller has locked. Changes nothing. */
    public static Store inspect(Path folder) {
        return new Store(folder, FormatFile.check(folder), new RocksDatabase(folder, RocksDatabase.Mode.INSPECT));
    }

    /** The store as it is now, even while another process writes to it. Changes nothing. */
    public static Store snapshot(Path folder) {
        return new Store(folder, FormatFile.check(folder), LiveDatabaseOpener.open(folder));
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

    /** Checks that the stored tree extends the one that {@code head} signs and ends at the {@link #tip}, and appends from there. */
    public void resume(DatedCheckpoint head) {
        DatedTree tip = unsigned().orElse(head.dated());
        long size = tip.size();
        if (!Frontier.read(tree, head.size()).head().equals(head.tree())) {
            throw damaged("the stored tree does not give the root of the stored checkpoint of size " + head.size());
        }
        if (size < head.size()
                || tip.time().isBefore(head.time())
                || !Frontier.read(tree, size).head().equals(tip.tree())) {
            throw damaged("the stored tree does not give the root of its last round, of size " + size);
        }
        if (database.get(Table.LEAVES, Layout.number(size)).isPresent()) {
            throw damaged("the database has entries beyond its checkpoint of size " + size);
        }
        written = tip.tree();
        newestKeyEntry = size == 0 ? Optional.empty() : leaf(size - 1).newestKeyEntry();
    }

    /**
     * Checks that an inspected store has lost nothing from before its checkpoint.
     *
     * @return the write-ahead log whose damaged end was left out, if there is one
     */
    public Optional<Path> checkRecovery(DatedCheckpoint head) {
        database().requireWholeFiles();
        resume(head);
        return new RecoveryCheck(this, written.size()).run(folder);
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
        Batch batch = new Batch(this, written.size(), newestKeyEntry);
        // The right edge may have been read from the disk again, and to build on a wrong one would fork the log.
        if (!batch.tree().equals(written)) {
            throw damaged("the stored tree no longer gives the root of size " + written.size());
        }
        return batch;
    }

    /** One synced write of a batch and its time. For a single log this is the commit point. The signature comes after. */
    public void commit(Batch batch, Instant time) {
        commit(batch, List.of(new Row(Table.META, Layout.UNSIGNED, new DatedTree(batch.tree(), time).encode())));
    }

    /** The same for a tree that has its signature already, as an empty or a restored one does. */
    public void commit(Batch batch, DatedCheckpoint head) {
        commit(batch, rowsOf(head));
    }

    private void commit(Batch batch, List<Row> head) {
        List<Row> rows = batch.rows();
        rows.addAll(head);
        database.write(rows, true);
        advance(batch);
    }

    /** Keeps the signature on the last commit. Not synced: if a power cut loses it, the next start signs the same again. */
    public void markSigned(DatedCheckpoint head) {
        database.write(rowsOf(head), false);
    }

    private static List<Row> rowsOf(DatedCheckpoint head) {
        return List.of(
                new Row(Table.META, Layout.COMMITTED, head.encode()),
                new Row(Table.META, Layout.UNSIGNED, Layout.NOTHING));
    }

    /** The last commit, if it is not yet signed. */
    private Optional<DatedTree> unsigned() {
        return database.get(Table.META, Layout.UNSIGNED).flatMap(DatedTree::decode);
    }

    /** The last commit, whether or not it is signed. */
    public DatedTree tip() {
        return unsigned().orElseGet(() -> committed().orElseThrow().dated());
    }

    /** Adds a batch without a checkpoint or a sync, to a store that is still being rebuilt. */
    public void stage(Batch batch) {
        database.write(batch.rows(), false);
        advance(batch);
    }

    private void advance(Batch batch) {
        batch.blocks().forEach(tree::remember);
        batch.authors().written();
        written = batch.tree();
        newestKeyEntry = batch.newestKeyEntry();
    }

    /** The newest signed checkpoint. */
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

    /** Like every leaf that the store returns, it has been checked against the tree. */
    public byte[] leafBytes(long index) {
        return checked(index, database.get(Table.LEAVES, Layout.number(index)).orElseThrow(() -> missing(index)));
    }

    private byte[] checked(long index, byte[] leaf) {
        if (!TreeHash.leaf(leaf).equals(tree.subtree(0, index))) {
            throw damaged("entry " + index + " does not match its hash in the tree");
        }
        return leaf;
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
        for (int i = 0; i < leaves.size(); i++) {
            checked(first + i, leaves.get(i));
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

    /** The first committed leaf whose manifest or statement has this digest. */
    public Optional<Leaf> find(Hash identity) {
        return confirm(bucket(Layout.shortened(identity)), identity);
    }

    /** The indexes of the committed leaves that have this short identity. */
    byte[] bucket(long shortIdentity) {
        Optional<byte[]> row = database.get(Table.IDENTITIES, Layout.number(shortIdentity));
        if (row.isPresent() && (row.get().length == 0 || row.get().length % Long.BYTES != 0)) {
            throw damaged("a row of the index of identities is cut short");
        }
        return row.orElse(Layout.NOTHING);
    }

    /** A bucket is written together with its leaves, so one that leads nowhere is damage, and never a new entry. */
    Optional<Leaf> confirm(byte[] bucket, Hash identity) {
        for (ByteBuffer indexes = ByteBuffer.wrap(bucket); indexes.hasRemaining(); ) {
            Leaf leaf = leaf(indexes.getLong());
            Hash found = identity(leaf.entry());
            if (found.equals(identity)) {
                return Optional.of(leaf);
            }
            if (Layout.shortened(found) != Layout.shortened(identity)) {
                throw damaged("the index of identities points at entry " + leaf.index() + " in place of another");
            }
        }
        return Optional.empty();
    }

    /** Up to {@code most} indexes of key entries in {@code [start, end)}. */
    public List<Long> keyEntries(long start, long end, int most) {
        return listed(Table.AUTHORS, Layout.KEY_ENTRIES, start, end, most);
    }

    /** Whether this very row is stored. */
    boolean holds(Row row) {
        return database.get(row.table(), row.key())
                .filter(value -> Arrays.equals(value, row.value()))
                .isPresent();
    }

    /** The same for the entries by which an author took a master key. */
    public List<Long> takingsOf(Hash masterKey, long start, long end, int most) {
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

    /** For the checks and the upgrade of a database on disk. */
    RocksDatabase database() {
        return (RocksDatabase) database;
    }

    /** Waits for calls in progress. Later ones fail with {@code not_ready}. */
    @Override
    public void close() {
        database.close();
    }
}
