package dev.ledgerwitness.client.internal.log.sqlite;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;
import org.sqlite.SQLiteErrorCode;

/** Stands in for a database that this process cannot write: it starts with all that the file holds, and saves nothing. */
public final class MemoryCopy {
    private static final int ATTEMPTS = 20;
    private static final AtomicLong COPIES = new AtomicLong();

    /** Enough about a file to notice that another process wrote it. */
    private record Stamp(long size, FileTime modified) {}

    private MemoryCopy() {}

    /** Why {@code file} needs a copy, if it does. Its folder is made if that is possible. */
    public static Optional<String> whyUnwritable(Path file) {
        Path folder = Objects.requireNonNull(file.toAbsolutePath().getParent());
        try {
            DurableFiles.createDirectories(folder);
        } catch (IOException e) {
            return Optional.of(InputFiles.failure("create", folder, e).getMessage());
        }
        return Stream.of(folder, file, beside(file, "-wal"), beside(file, "-shm"))
                // Asked twice, since other processes make and remove the last two at any moment.
                .filter(part -> !Files.isWritable(part) && Files.exists(part) && !Files.isWritable(part))
                .findFirst()
                .map(part -> InputFiles.show(part) + " is not writable");
    }

    /** The only connection to a new copy, which is empty if there is no such file. */
    static Connection connect(Path file, SQLiteConfig config) throws SQLException, IOException {
        // The driver copies only to a name, and a shared cache is what lets two connections name one piece of memory.
        String name = "file:ledger-copy-" + COPIES.incrementAndGet() + "?mode=memory&cache=shared";
        Connection copy = config.createConnection("jdbc:sqlite:" + name);
        try {
            if (Files.exists(file)) {
                // SQLite keeps its write-ahead log beside the file itself, and not beside a link to it.
                fill(name, file.toRealPath());
            }
            return copy;
        } catch (SQLException | IOException e) {
            copy.close();
            throw e;
        }
    }

    /** Whoever owns the file may be writing it, and a reader that cannot write cannot always take locks. */
    private static void fill(String copy, Path file) throws SQLException, IOException {
        if (!Files.isReadable(file)) {
            throw new AccessDeniedException(file.toString());
        }
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            List<Optional<Stamp>> before = stamps(file);
            try {
                backUp(file, copy);
                if (stamps(file).equals(before)) {
                    return;
                }
            } catch (SQLException e) {
                if (stamps(file).equals(before)) {
                    throw e;
                }
            }
        }
        throw new SQLException("it keeps changing", null, SQLiteErrorCode.SQLITE_BUSY.code);
    }

    /** The newest commits, an alarm among them, may be only in the write-ahead log, so that is never passed over. */
    private static void backUp(Path file, String copy) throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(true);
        String options = "";
        if (Files.notExists(beside(file, "-wal"))) {
            options = "?immutable=1";
        } else if (Files.notExists(beside(file, "-shm"))) {
            // The log's index cannot be made on disk. SQLite keeps it in memory for a connection that is alone.
            options = File.separatorChar == '/' ? "?vfs=unix-none" : "?vfs=win32-none";
            config.setLockingMode(SQLiteConfig.LockingMode.EXCLUSIVE);
        }
        try (Connection source = config.createConnection("jdbc:sqlite:" + file.toUri() + options)) {
            int result = source.unwrap(SQLiteConnection.class).getDatabase().backup("main", copy, null);
            if (result != SQLiteErrorCode.SQLITE_OK.code) {
                throw new SQLException(SQLiteErrorCode.getErrorCode(result).message, null, result);
            }
        }
    }

    private static List<Optional<Stamp>> stamps(Path file) throws IOException {
        return List.of(stamp(file), stamp(beside(file, "-wal")));
    }

    private static Optional<Stamp> stamp(Path file) throws IOException {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return Optional.of(new Stamp(attributes.size(), attributes.lastModifiedTime()));
        } catch (NoSuchFileException e) {
            return Optional.empty();
        }
    }

    private static Path beside(Path file, String suffix) {
        return file.resolveSibling(file.getFileName() + suffix);
    }
}
