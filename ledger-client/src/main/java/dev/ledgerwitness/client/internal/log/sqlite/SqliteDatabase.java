package dev.ledgerwitness.client.internal.log.sqlite;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;

/**
 * One connection to a SQLite file. Transactions take turns, so any thread may start one; queries and updates belong
 * inside one. A writer never blocks another connection's readers, and a commit is synced.
 */
public final class SqliteDatabase implements AutoCloseable {
    private static final Duration LOCK_WAIT = Duration.ofSeconds(60);

    /** Reads the current row. */
    @FunctionalInterface
    public interface RowReader<T> {
        T read(ResultSet row) throws SQLException;
    }

    private final Path file;
    private final Connection connection;
    private final Map<String, PreparedStatement> statements = new HashMap<>();

    private SqliteDatabase(Path file, Connection connection) {
        this.file = file;
        this.connection = connection;
    }

    /**
     * Opens the file, or creates it with the schema. A file of a later format is refused untouched.
     *
     * @param upgrade brings a file of an earlier format to this one. It runs in one transaction
     */
    public static SqliteDatabase open(Path file, int format, List<String> schema, Consumer<SqliteDatabase> upgrade) {
        return ready(new SqliteDatabase(file, connect(file, false)), format, schema, upgrade);
    }

    /** As {@link #open}, on a {@link MemoryCopy} that no other connection can share. */
    public static SqliteDatabase openCopy(
            Path file, int format, List<String> schema, Consumer<SqliteDatabase> upgrade) {
        return ready(new SqliteDatabase(file, connect(file, true)), format, schema, upgrade);
    }

    private static SqliteDatabase ready(
            SqliteDatabase database, int format, List<String> schema, Consumer<SqliteDatabase> upgrade) {
        try {
            long found = database.format();
            if (found == 0) {
                database.create(format, schema);
            } else if (found > 0 && found < format) {
                database.upgrade(found, format, upgrade);
            } else if (found != format) {
                throw new LedgerException(
                        Code.UPGRADE_NEEDED,
                        database.name() + " has format " + found + ", and this release reads format " + format
                                + "; upgrade Ledger Witness");
            }
            return database;
        } catch (LedgerException e) {
            database.close();
            throw e;
        }
    }

    private static Connection connect(Path file, boolean copy) {
        Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
        SQLiteConfig config = new SQLiteConfig();
        config.setBusyTimeout((int) LOCK_WAIT.toMillis());
        config.setSynchronous(SQLiteConfig.SynchronousMode.FULL);
        config.setGetGeneratedKeys(false);
        // There may be no temporary folder to write to.
        config.setTempStore(SQLiteConfig.TempStore.MEMORY);
        try {
            if (copy) {
                SqliteLoader.load(List.of());
                return MemoryCopy.connect(file, config);
            }
            DurableFiles.createDirectories(folder);
            SqliteLoader.load(List.of(folder));
            // As a URI, so that a question mark in the path stays part of it.
            return config.createConnection("jdbc:sqlite:" + file.toUri());
        } catch (IOException e) {
            throw InputFiles.failure(copy ? "read" : "create", file, e);
        } catch (SQLException e) {
            throw failure(file, e);
        }
    }

    private long format() {
        return one("PRAGMA user_version", row -> row.getLong(1)).orElseThrow();
    }

    private void create(int format, List<String> schema) {
        // SQLite does not wait for the lock that this takes, so processes that start together try again.
        long end = System.nanoTime() + LOCK_WAIT.toNanos();
        while (true) {
            try {
                one("PRAGMA journal_mode = WAL", row -> row.getString(1));
                break;
            } catch (LedgerException e) {
                if (e.code() != Code.OVERLOADED || System.nanoTime() - end > 0) {
                    throw e;
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
            }
        }
        write(() -> {
            if (format() == 0) {
                schema.forEach(this::update);
                update("PRAGMA user_version = " + format);
            }
            return format;
        });
    }

    private void upgrade(long from, int to, Consumer<SqliteDatabase> steps) {
        write(() -> {
            // Another process may have done it while this one waited for the lock.
            if (format() == from) {
                steps.accept(this);
                update("PRAGMA user_version = " + to);
            }
            return to;
        });
    }

    /** The file, fit for a message. */
    String name() {
        return InputFiles.show(file);
    }

    /** A column of milliseconds since 1970, which may be null. */
    public static Optional<Instant> time(ResultSet row, int column) throws SQLException {
        return row.getObject(column) == null
                ? Optional.empty()
                : Optional.of(Instant.ofEpochMilli(row.getLong(column)));
    }

    /** Runs {@code work} on one unchanging view. */
    public <T> T read(Supplier<T> work) {
        return transaction("BEGIN", work);
    }

    /** Runs {@code work} as the only writer, and saves all of its changes or, if it throws, none. */
    public <T> T write(Supplier<T> work) {
        return transaction("BEGIN IMMEDIATE", work);
    }

    private synchronized <T> T transaction(String begin, Supplier<T> work) {
        update(begin);
        try {
            T result = work.get();
            update("COMMIT");
            return result;
        } catch (RuntimeException | Error e) {
            try {
                update("ROLLBACK");
            } catch (LedgerException alreadyRolledBack) {
                e.addSuppressed(alreadyRolledBack);
            }
            throw e;
        }
    }

    public void update(String sql, @Nullable Object... arguments) {
        try {
            prepare(sql, arguments).executeUpdate();
        } catch (SQLException e) {
            throw failure(sql, e);
        }
    }

    /** The first row. */
    public <T> Optional<T> one(String sql, RowReader<T> reader, @Nullable Object... arguments) {
        try (ResultSet rows = prepare(sql, arguments).executeQuery()) {
            return rows.next() ? Optional.of(readRow(reader, rows)) : Optional.empty();
        } catch (SQLException e) {
            throw failure(sql, e);
        }
    }

    /** Passes on each row as it is read. */
    public <T> void each(String sql, RowReader<T> reader, Consumer<T> sink, @Nullable Object... arguments) {
        try (ResultSet rows = prepare(sql, arguments).executeQuery()) {
            while (rows.next()) {
                sink.accept(readRow(reader, rows));
            }
        } catch (SQLException e) {
            throw failure(sql, e);
        }
    }

    private <T> T readRow(RowReader<T> reader, ResultSet row) throws SQLException {
        try {
            return reader.read(row);
        } catch (FormatException e) {
            throw new SQLException(e.getMessage(), null, SQLiteErrorCode.SQLITE_CORRUPT.code, e);
        }
    }

    private PreparedStatement prepare(String sql, @Nullable Object[] arguments) throws SQLException {
        PreparedStatement statement = statements.get(sql);
        if (statement == null) {
            statement = connection.prepareStatement(sql);
            statements.put(sql, statement);
        }
        for (int i = 0; i < arguments.length; i++) {
            statement.setObject(i + 1, arguments[i]);
        }
        return statement;
    }

    private LedgerException failure(String sql, SQLException failure) {
        // The driver finalises a statement that fails.
        statements.remove(sql);
        return failure(file, failure);
    }

    private static LedgerException failure(Path file, SQLException failure) {
        String name = InputFiles.show(file);
        return switch (SQLiteErrorCode.getErrorCode(failure.getErrorCode() & 0xFF)) {
            case SQLITE_BUSY ->
                new LedgerException(Code.OVERLOADED, "another process is holding " + name + "; try again", failure);
            case SQLITE_CORRUPT, SQLITE_NOTADB ->
                new LedgerException(
                        Code.UNREADABLE,
                        name
                                + " is damaged; move its folder away to start afresh, which forgets what the log has shown so far",
                        failure);
            default ->
                new LedgerException(
                        Code.UNREADABLE,
                        "cannot use " + name + ": " + Text.printable(String.valueOf(failure.getMessage())),
                        failure);
        };
    }

    @Override
    public synchronized void close() {
        try {
            connection.close();
        } catch (SQLException e) {
            throw failure(file, e);
        }
    }
}
