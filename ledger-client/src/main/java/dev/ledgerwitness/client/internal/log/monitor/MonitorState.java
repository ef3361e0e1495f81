package dev.ledgerwitness.client.internal.log.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.log.evidence.LogInvariants;
import dev.ledgerwitness.client.internal.log.sqlite.AuthorTable;
import dev.ledgerwitness.client.internal.log.sqlite.AuthorUpgrade;
import dev.ledgerwitness.client.internal.log.sqlite.SqliteDatabase;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** All that a monitor remembers, in one SQLite file that it alone has open. For one thread at a time. */
final class MonitorState implements AutoCloseable {
    private static final int FORMAT = 2;
    private static final List<String> SCHEMA = List.of(
            "CREATE TABLE facts (name TEXT PRIMARY KEY, value BLOB NOT NULL)",
            "CREATE TABLE key_entries (place INTEGER PRIMARY KEY, leaf BLOB NOT NULL)",
            "CREATE TABLE faults (key TEXT UNIQUE NOT NULL, type TEXT NOT NULL, event TEXT NOT NULL)",
            "CREATE TABLE conditions (key TEXT PRIMARY KEY, type TEXT NOT NULL, since INTEGER NOT NULL, raised TEXT)",
            "CREATE TABLE unconfirmed (source TEXT PRIMARY KEY, label TEXT NOT NULL, since INTEGER NOT NULL,"
                    + " note BLOB NOT NULL)",
            "CREATE TABLE reported_ahead (place INTEGER PRIMARY KEY)",
            "CREATE TABLE outbox (number INTEGER PRIMARY KEY AUTOINCREMENT, sink TEXT NOT NULL, event TEXT NOT NULL)",
            "CREATE INDEX outbox_by_sink ON outbox (sink, number)");

    private final Path folder;
    private final FileChannel lock;
    private final SqliteDatabase database;
    private final AuthorTable authors;
    private boolean inTransaction;

    private MonitorState(Path folder, FileChannel lock, SqliteDatabase database) {
        this.folder = folder;
        this.lock = lock;
        this.database = database;
        this.authors = new AuthorTable(database);
    }

    static MonitorState open(Path folder, String origin, Consumer<String> progress) {
        try {
            DurableFiles.createDirectories(folder);
            FileChannel lock =
                    FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            try {
                claim(lock, folder);
                List<String> schema = Stream.concat(SCHEMA.stream(), AuthorTable.SCHEMA.stream())
                        .toList();
                return new MonitorState(
                        folder,
                        lock,
                        SqliteDatabase.open(
                                folder.resolve("monitor.db"), FORMAT, schema, old -> upgrade(old, origin, progress)));
            } catch (IOException | LedgerException e) {
                lock.close();
                throw e;
            }
        } catch (IOException e) {
            throw InputFiles.failure("use", folder, e);
        }
    }

    /** An entry that the rules refuse is on record as a fault already, or will be when it is audited again. */
    private static void upgrade(SqliteDatabase old, String origin, Consumer<String> progress) {
        LeafAuditor.rewindToSkippedEntries(old);
        AuthorUpgrade.run(
                old,
                (authors, leaf) -> LogInvariants.rules(authors, origin, leaf, fault -> {}),
                refused -> {},
                progress);
    }

    private static void claim(FileChannel lock, Path folder) throws IOException {
        boolean claimed;
        try {
            claimed = lock.tryLock() != null;
        } catch (OverlappingFileLockException inThisProcess) {
            claimed = false;
        }
        if (!claimed) {
            throw new LedgerException(
                    Code.OVERLOADED,
                    "another monitor is using " + InputFiles.show(folder)
                            + "; wait for it, or give this one a state folder of its own");
        }
    }

    AuthorTable authors() {
        return authors;
    }

    /** For the tables that other classes of this package keep. */
    SqliteDatabase database() {
        return database;
    }

    /** Saves all of {@code work}'s changes or none. Inside another such call, it becomes part of that one. */
    void atomically(Runnable work) {
        if (inTransaction) {
            work.run();
            return;
        }
        inTransaction = true;
        try {
            database.write(() -> {
                work.run();
                return true;
            });
        } finally {
            inTransaction = false;
        }
    }

    Optional<byte[]> bytes(String name) {
        return database.one("SELECT value FROM facts WHERE name = ?", row -> row.getBytes(1), name);
    }

    Optional<String> text(String name) {
        return bytes(name).map(Text::utf8);
    }

    Optional<Long> number(String name) {
        return text(name).map(Encodings::natural);
    }

    void put(String name, byte[] value) {
        database.update("INSERT OR REPLACE INTO facts VALUES (?, ?)", name, value);
    }

    void put(String name, String value) {
        put(name, value.getBytes(UTF_8));
    }

    void put(String name, long value) {
        put(name, Long.toString(value));
    }

    long count(String query, Object... arguments) {
        return database.one(query, row -> row.getLong(1), arguments).orElse(0L);
    }

    @Override
    public void close() {
        try (lock) {
            database.close();
        } catch (IOException e) {
            throw InputFiles.failure("unlock", folder, e);
        }
    }
}
