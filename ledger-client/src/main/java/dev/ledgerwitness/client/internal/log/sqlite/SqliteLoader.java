package dev.ledgerwitness.client.internal.log.sqlite;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.proofs.LedgerException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.concurrent.CompletableFuture;
import org.sqlite.SQLiteConfig;
import org.sqlite.util.LibraryLoaderUtil;

/** Loads SQLite beside a command's other work, since that takes as long as parsing the command line does. */
public final class SqliteLoader {
    private static volatile CompletableFuture<?> loading = CompletableFuture.completedFuture(null);

    private SqliteLoader() {}

    public static void loadInBackground() {
        loading = CompletableFuture.runAsync(SqliteLoader::load, task -> new Thread(task, "ledger-sqlite").start());
    }

    /** Call before connecting, and before exiting, which could leave a half-unpacked library behind. */
    public static void awaitLoading() {
        loading.exceptionally(reportedByTheFirstRealConnection -> null).join();
    }

    private static void load() {
        String cache = System.getProperty("ledger.cache");
        if (cache != null && System.getProperty("org.sqlite.lib.path") == null && unpackOnce(Path.of(cache))) {
            System.setProperty("org.sqlite.lib.path", cache);
        }
        try {
            new SQLiteConfig().createConnection("jdbc:sqlite::memory:").close();
        } catch (SQLException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Left alone, the driver works out the platform and unpacks its library again at every start. */
    private static boolean unpackOnce(Path cache) {
        String name = LibraryLoaderUtil.getNativeLibName();
        if (Files.exists(cache.resolve(name))) {
            return true;
        }
        try (InputStream library =
                SQLiteConfig.class.getResourceAsStream(LibraryLoaderUtil.getNativeLibResourcePath() + "/" + name)) {
            if (library != null) {
                DurableFiles.replace(cache.resolve(name), library.readAllBytes());
            }
            return library != null;
        } catch (IOException | LedgerException readOnly) {
            return false;
        }
    }
}
