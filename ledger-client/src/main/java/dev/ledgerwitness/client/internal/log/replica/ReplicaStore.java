package dev.ledgerwitness.client.internal.log.replica;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.log.evidence.LogInvariants;
import dev.ledgerwitness.client.internal.log.source.RawLeaf;
import dev.ledgerwitness.client.internal.log.sqlite.AuthorTable;
import dev.ledgerwitness.client.internal.log.sqlite.AuthorUpgrade;
import dev.ledgerwitness.client.internal.log.sqlite.SqliteDatabase;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The replica's tables, on one connection. Use it inside a transaction. */
final class ReplicaStore implements AutoCloseable {
    private static final int FORMAT = 2;
    private static final List<String> SCHEMA = Stream.concat(
                    AuthorTable.SCHEMA.stream(),
                    Stream.of(
                            "CREATE TABLE checkpoint (one INTEGER PRIMARY KEY, note BLOB NOT NULL, fetched_at INTEGER NOT NULL,"
                                    + " last_entry_time INTEGER)",
                            // The leaves let a later release apply the entries that this one cannot read.
                            "CREATE TABLE key_entries (log_index INTEGER PRIMARY KEY, leaf_hash BLOB NOT NULL,"
                                    + " logged_at INTEGER NOT NULL, leaf BLOB NOT NULL)",
                            "CREATE TABLE notices (code TEXT PRIMARY KEY, message TEXT NOT NULL, size INTEGER NOT NULL)"))
            .toList();

    /** The checkpoint that the replica is complete for. */
    record Held(SignedCheckpoint note, Instant fetchedAt, Optional<Instant> lastEntryTime) {
        TreeHead head() {
            return note.checkpoint().head();
        }
    }

    private final SqliteDatabase database;
    private final AuthorTable authors;

    /** With {@code inMemory}, it works on a copy of what the folder holds. */
    ReplicaStore(Path folder, String origin, Consumer<String> progress, boolean inMemory) {
        Consumer<SqliteDatabase> upgrade = old -> AuthorUpgrade.run(
                old,
                (registry, leaf) -> LogInvariants.rules(registry, origin, leaf, fault -> {}),
                index -> {
                    throw cannotUpgrade(folder, index);
                },
                progress);
        database = inMemory
                ? SqliteDatabase.openCopy(file(folder), FORMAT, SCHEMA, upgrade)
                : SqliteDatabase.open(file(folder), FORMAT, SCHEMA, upgrade);
        authors = new AuthorTable(database);
    }

    static Path file(Path folder) {
        return folder.resolve("replica.db");
    }

    private static LedgerException cannotUpgrade(Path folder, long index) {
        return new LedgerException(
                Code.UNREADABLE,
                "the replica in " + InputFiles.show(folder) + " cannot be upgraded, since its entry " + index
                        + " breaks the key rules; move that folder away, and sync again");
    }

    SqliteDatabase database() {
        return database;
    }

    AuthorTable authors() {
        return authors;
    }

    Optional<Held> held() {
        return database.one(
                "SELECT note, fetched_at, last_entry_time FROM checkpoint",
                row -> new Held(
                        SignedCheckpoint.parse(row.getBytes(1)),
                        Instant.ofEpochMilli(row.getLong(2)),
                        SqliteDatabase.time(row, 3)));
    }

    void hold(VerifiedCheckpoint checkpoint, Instant fetchedAt, Optional<Instant> lastEntryTime) {
        database.update(
                "INSERT OR REPLACE INTO checkpoint VALUES (1, ?, ?, ?)",
                checkpoint.note().bytes(),
                fetchedAt.toEpochMilli(),
                lastEntryTime.map(Instant::toEpochMilli).orElse(null));
        database.update(
                "DELETE FROM notices WHERE code = ? AND size <= ?", Code.REPLICA_STALE.wireName(), checkpoint.size());
    }

    void add(Leaf keyEntry, Author next) {
        database.update(
                "INSERT INTO key_entries VALUES (?, ?, ?, ?)",
                keyEntry.index(),
                keyEntry.hash().bytes(),
                keyEntry.loggedAt().toEpochMilli(),
                keyEntry.bytes());
        authors.put(keyEntry, next);
    }

    void keyEntriesBefore(long index, Consumer<RawLeaf> sink) {
        database.each(
                "SELECT log_index, leaf FROM key_entries WHERE log_index < ? ORDER BY log_index",
                row -> new RawLeaf(row.getLong(1), row.getBytes(2)),
                sink,
                index);
    }

    Optional<KeyEntryPosition> keyEntryBefore(long index) {
        return database.one(
                "SELECT log_index, leaf_hash, logged_at FROM key_entries WHERE log_index < ? ORDER BY log_index DESC LIMIT 1",
                ReplicaStore::mark,
                index);
    }

    Optional<KeyEntryPosition> keyEntryFrom(long index) {
        return database.one(
                "SELECT log_index, leaf_hash, logged_at FROM key_entries WHERE log_index >= ? ORDER BY log_index LIMIT 1",
                ReplicaStore::mark,
                index);
    }

    private static KeyEntryPosition mark(ResultSet row) throws SQLException {
        return new KeyEntryPosition(
                new LeafRef(row.getLong(1), Hash.fromBytes(row.getBytes(2))), Instant.ofEpochMilli(row.getLong(3)));
    }

    /**
     * Remembers a failure. Staleness ends when the replica reaches {@code size}, and misbehaviour when it is cleared. An
     * entry of a later format may have revoked any key, so no later entry ends that notice: only a release that reads it can.
     */
    void post(LedgerException notice, long size) {
        database.write(() -> {
            database.update(
                    "INSERT INTO notices VALUES (?, ?, ?) ON CONFLICT (code)"
                            + " DO UPDATE SET message = excluded.message, size = max(size, excluded.size)",
                    notice.code().wireName(),
                    notice.getMessage(),
                    size);
            return notice;
        });
    }

    Optional<LedgerException> notice(Code code) {
        return database.one(
                "SELECT message FROM notices WHERE code = ?",
                row -> new LedgerException(code, row.getString(1)),
                code.wireName());
    }

    void clear(Code code) {
        database.update("DELETE FROM notices WHERE code = ?", code.wireName());
    }

    @Override
    public void close() {
        database.close();
    }
}
