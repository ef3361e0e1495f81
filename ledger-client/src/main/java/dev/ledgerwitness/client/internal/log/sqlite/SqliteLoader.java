package dev.ledgerwitness.client.internal.log.sqlite;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.files.ProgramFolder;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.util.LibraryLoaderUtil;

/**
 * Loads SQLite's native library: a copy that is already unpacked if there is one, which needs no writable folder, and
 * otherwise one that the driver unpacks where programs may run.
 */
public final class SqliteLoader {
    private static final String LIBRARY_FOLDER = "org.sqlite.lib.path";
    private static final String SCRATCH_FOLDER = "org.sqlite.tmpdir";

    private static volatile CompletableFuture<?> loading = CompletableFuture.completedFuture(null);
    private static volatile boolean quiet;
    private static boolean loaded;

    /** Held, because a logger that nothing refers to forgets its level. */
    private static @Nullable Logger driverLog;

    private SqliteLoader() {}

    /** For a command, which reports a failure in its own words. The driver would log a stack trace as well. */
    public static void silenceDriver() {
        quiet = true;
    }

    /** Loads beside a command's other work, since that takes as long as parsing the command line does. */
    public static void loadInBackground() {
        loading = CompletableFuture.runAsync(() -> load(List.of()), task -> new Thread(task, "ledger-sqlite").start());
    }

    /** Call before exiting, which could leave a half-unpacked library behind. */
    public static void awaitLoading() {
        loading.exceptionally(reportedByTheFirstRealConnection -> null).join();
    }

    /** {@code nearby} are further folders to unpack into, should the temporary one not do. */
    static synchronized void load(List<Path> nearby) {
        if (loaded) {
            return;
        }
        if (quiet && driverLog == null) {
            driverLog = Logger.getLogger("org.sqlite");
            driverLog.setLevel(Level.OFF);
        }
        Optional<Path> unpacked =
                property(LIBRARY_FOLDER).or(SqliteLoader::cached).or(SqliteLoader::shipped);
        // The driver lists its scratch folder even when it unpacks nothing, so that must be one that exists.
        Path folder = unpacked.orElseGet(() -> ProgramFolder.find(
                Stream.of(property(SCRATCH_FOLDER).stream(), Stream.of(ProgramFolder.temporary()), nearby.stream())
                        .flatMap(places -> places)
                        .toList()));
        connectOnce(folder, unpacked.isPresent() ? List.of(LIBRARY_FOLDER, SCRATCH_FOLDER) : List.of(SCRATCH_FOLDER));
        loaded = true;
    }

    /** The driver takes its folders only from system properties. They belong to the host program, so are put back. */
    private static void connectOnce(Path folder, List<String> properties) {
        Map<String, @Nullable String> before = new HashMap<>();
        properties.forEach(name -> before.put(name, System.setProperty(name, folder.toString())));
        try {
            new SQLiteConfig().createConnection("jdbc:sqlite::memory:").close();
        } catch (SQLException | UnsatisfiedLinkError e) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    "cannot load SQLite's native library from " + InputFiles.show(folder) + " ("
                            + Text.printable(String.valueOf(e.getMessage()))
                            + "); it needs 2 MB in a folder that may hold programs. Name one with"
                            + " LEDGER_JAVA_OPTS=-Djava.io.tmpdir=FOLDER",
                    e);
        } finally {
            before.forEach((name, value) -> System.getProperties().compute(name, (key, ours) -> value));
        }
    }

    /** The launcher's cache. Without it, the driver works out the platform again at every start. */
    private static Optional<Path> cached() {
        return property("ledger.cache").filter(cache -> holdsLibrary(cache) || (unpack(cache) && holdsLibrary(cache)));
    }

    /** The release archives hold the libraries for Linux, laid out as they are in the jar. */
    private static Optional<Path> shipped() {
        return property("ledger.native")
                .filter(Files::isDirectory)
                .map(root -> Path.of(root.toString(), LibraryLoaderUtil.getNativeLibResourcePath()))
                .filter(SqliteLoader::holdsLibrary);
    }

    /** False on a {@code noexec} mount too. */
    private static boolean holdsLibrary(Path folder) {
        return Files.isExecutable(folder.resolve(LibraryLoaderUtil.getNativeLibName()));
    }

    private static boolean unpack(Path folder) {
        String name = LibraryLoaderUtil.getNativeLibName();
        try (InputStream library =
                SQLiteConfig.class.getResourceAsStream(LibraryLoaderUtil.getNativeLibResourcePath() + "/" + name)) {
            if (library == null) {
                return false;
            }
            DurableFiles.replace(folder.resolve(name), library.readAllBytes());
            return folder.resolve(name).toFile().setExecutable(true, false);
        } catch (IOException | LedgerException readOnly) {
            return false;
        }
    }

    private static Optional<Path> property(String name) {
        return Optional.ofNullable(System.getProperty(name)).map(Path::of);
    }
}
