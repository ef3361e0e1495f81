package dev.ledgerwitness.client.internal.log.sqlite;

import dev.ledgerwitness.client.internal.base.LruMap;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.AuthorCodec;
import dev.ledgerwitness.proofs.internal.registry.Burn;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.MasterKey;
import dev.ledgerwitness.proofs.internal.registry.MasterKeyHistory;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.internal.registry.Withdrawn;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Authors in a {@link SqliteDatabase}, indexed so that a look-up reads one. Each is a {@linkplain AuthorCodec snapshot}
 * and the entries since. Use it inside a transaction.
 */
public final class AuthorTable implements Registry {
    public static final List<String> SCHEMA = List.of(
            "CREATE TABLE authors (id INTEGER PRIMARY KEY, name TEXT UNIQUE, entries INTEGER NOT NULL, last_leaf_hash BLOB NOT NULL)",
            "CREATE TABLE author_snapshots (id INTEGER PRIMARY KEY, state BLOB NOT NULL)",
            "CREATE TABLE author_tails (id INTEGER NOT NULL, log_index INTEGER NOT NULL, added_key INTEGER NOT NULL, leaf BLOB NOT NULL, PRIMARY KEY (id, log_index))",
            "CREATE TABLE author_keys (fingerprint BLOB PRIMARY KEY, author INTEGER NOT NULL) WITHOUT ROWID",
            "CREATE TABLE master_keys (fingerprint BLOB NOT NULL, log_index INTEGER NOT NULL, author INTEGER NOT NULL, generation INTEGER NOT NULL, PRIMARY KEY (fingerprint, log_index)) WITHOUT ROWID",
            "CREATE TABLE burns (author INTEGER NOT NULL, log_index INTEGER NOT NULL, after INTEGER, first_generation INTEGER NOT NULL, last_generation INTEGER NOT NULL, PRIMARY KEY (author, log_index)) WITHOUT ROWID",
            "CREATE TABLE withdrawals (author INTEGER NOT NULL, manifest BLOB NOT NULL, log_index INTEGER NOT NULL, logged_at INTEGER NOT NULL, reason TEXT NOT NULL, PRIMARY KEY (author, manifest)) WITHOUT ROWID");

    private static final int CACHED_AUTHORS = 4096;
    private static final String SELECT = "SELECT id, entries, last_leaf_hash FROM ";

    /** A leaf's hash commits to every key entry before it, so a revision names one state, even after a rollback. */
    private record Revision(AuthorId id, long entries, Hash lastLeaf) {}

    private record Loaded(Revision revision, Author author) {}

    private record TailEntry(Leaf leaf, boolean addedKey) {}

    private final SqliteDatabase database;
    private final Map<AuthorId, Loaded> cache = new LruMap<>(CACHED_AUTHORS);

    public AuthorTable(SqliteDatabase database) {
        this.database = database;
    }

    /** Saves the state in which a key entry leaves its author, and returns the keys that the entry added. */
    public Set<Hash> put(Leaf entry, Author author) {
        long id = author.id().bits();
        Optional<Loaded> before = load(SELECT + "authors WHERE id = ?", id);
        Revision revision = new Revision(
                author.id(), before.map(old -> old.revision().entries()).orElse(0L) + 1, entry.hash());
        Set<Hash> keys = author.fingerprintsSince(before.map(Loaded::author));

        database.update(
                "INSERT OR REPLACE INTO authors VALUES (?, ?, ?, ?)",
                id,
                author.name().orElse(null),
                revision.entries(),
                revision.lastLeaf().bytes());
        if (AuthorCodec.entriesInSnapshot(revision.entries()) == revision.entries()) {
            database.update("INSERT OR REPLACE INTO author_snapshots VALUES (?, ?)", id, AuthorCodec.encode(author));
            database.update("DELETE FROM author_tails WHERE id = ?", id);
        } else {
            database.update(
                    "INSERT INTO author_tails VALUES (?, ?, ?, ?)", id, entry.index(), !keys.isEmpty(), entry.bytes());
        }
        keys.forEach(key -> database.update("INSERT OR IGNORE INTO author_keys VALUES (?, ?)", key.bytes(), id));

        putMasterKeys(author, entry.index());
        author.withdrawalSince(before.map(Loaded::author)).ifPresent(withdrawal -> putWithdrawal(id, withdrawal));
        cache.put(author.id(), new Loaded(revision, author));
        return keys;
    }

    /** A burn is one row, however many of the author's master keys it reaches. */
    private void putMasterKeys(Author author, long index) {
        long id = author.id().bits();
        MasterKey master = author.masterKeys().present();
        if (master.since().index() == index) {
            database.update(
                    "INSERT INTO master_keys VALUES (?, ?, ?, ?)",
                    master.fingerprint().bytes(),
                    index,
                    id,
                    master.generation());
        }
        author.masterKeys()
                .newestBurn()
                .ifPresent(burn -> database.update(
                        "INSERT OR REPLACE INTO burns VALUES (?, ?, ?, ?, ?)",
                        id,
                        burn.index(),
                        burn.after().map(Instant::toEpochMilli).orElse(null),
                        burn.firstGeneration(),
                        burn.lastGeneration()));
    }

    private void putWithdrawal(long id, Author.Withdrawal withdrawal) {
        Moment since = withdrawal.withdrawn().since();
        for (Hash manifest : withdrawal.manifests()) {
            database.update(
                    "INSERT OR IGNORE INTO withdrawals VALUES (?, ?, ?, ?, ?)",
                    id,
                    manifest.bytes(),
                    since.index(),
                    since.time().toEpochMilli(),
                    withdrawal.withdrawn().reason().wireName());
        }
    }

    @Override
    public Optional<Author> author(AuthorId id) {
        return load(SELECT + "authors WHERE id = ?", id.bits()).map(Loaded::author);
    }

    @Override
    public Optional<Author> authorNamed(String name) {
        return load(SELECT + "authors WHERE name = ?", name).map(Loaded::author);
    }

    @Override
    public Optional<Author> ownerOf(Hash fingerprint) {
        return load(SELECT + "author_keys JOIN authors ON id = author WHERE fingerprint = ?", fingerprint.bytes())
                .map(Loaded::author);
    }

    @Override
    public Optional<Withdrawn> withdrawal(AuthorId author, Hash manifest) {
        return database.one(
                "SELECT log_index, logged_at, reason FROM withdrawals WHERE author = ? AND manifest = ?",
                row -> new Withdrawn(
                        new Moment(row.getLong(1), Instant.ofEpochMilli(row.getLong(2))),
                        Reason.parse(row.getString(3))),
                author.bits(),
                manifest.bytes());
    }

    /** Empty if it was never an author's master key. */
    public Optional<MasterKeyHistory> masterKey(Hash fingerprint) {
        List<Burn> burns = new ArrayList<>();
        database.each(
                "SELECT author, burns.log_index, after, first_generation, last_generation FROM master_keys JOIN burns USING (author)"
                        + " WHERE fingerprint = ? AND generation BETWEEN first_generation AND last_generation ORDER BY burns.log_index",
                row -> new Burn(
                        new AuthorId(row.getLong(1)),
                        row.getLong(2),
                        SqliteDatabase.time(row, 3),
                        row.getInt(4),
                        row.getInt(5)),
                burns::add,
                fingerprint.bytes());
        return database.one(
                "SELECT author FROM master_keys WHERE fingerprint = ? ORDER BY log_index LIMIT 1",
                row -> new MasterKeyHistory(new AuthorId(row.getLong(1)), burns),
                fingerprint.bytes());
    }

    /** Every author, by id. SQLite's integers are signed, so the ids from 2^63 are its negative ones. */
    public void forEach(Consumer<Author> sink) {
        Consumer<Loaded> authors = loaded -> sink.accept(loaded.author());
        database.each(SELECT + "authors WHERE id >= 0 ORDER BY id", this::read, authors);
        database.each(SELECT + "authors WHERE id < 0 ORDER BY id", this::read, authors);
    }

    private Optional<Loaded> load(String query, Object key) {
        return database.one(query, this::read, key);
    }

    private Loaded read(ResultSet row) throws SQLException {
        Revision revision = new Revision(new AuthorId(row.getLong(1)), row.getLong(2), Hash.fromBytes(row.getBytes(3)));
        Loaded loaded = cache.get(revision.id());
        if (loaded == null || !loaded.revision().equals(revision)) {
            loaded = new Loaded(revision, rebuild(revision));
            cache.put(revision.id(), loaded);
        }
        return loaded;
    }

    private Author rebuild(Revision revision) {
        long id = revision.id().bits();
        Author author = database.one(
                        "SELECT state FROM author_snapshots WHERE id = ?",
                        row -> AuthorCodec.decode(row.getBytes(1)),
                        id)
                .orElseThrow(() -> new FormatException("author " + revision.id() + " has no state"));
        long missing = revision.entries() - AuthorCodec.entriesInSnapshot(revision.entries());
        if (missing == 0) {
            return author;
        }
        List<TailEntry> tail = new ArrayList<>();
        database.each(
                "SELECT leaf, added_key FROM author_tails WHERE id = ? ORDER BY log_index",
                row -> new TailEntry(Leaf.parse(row.getBytes(1)), row.getBoolean(2)),
                tail::add,
                id);
        if (tail.size() != missing) {
            throw new FormatException(author.label() + " lacks some of its entries");
        }
        try {
            for (TailEntry entry : tail) {
                author = KeyRules.replay(Optional.of(author), entry.leaf(), entry.addedKey());
            }
            return author;
        } catch (VerificationException e) {
            throw new FormatException(e.getMessage());
        }
    }
}
