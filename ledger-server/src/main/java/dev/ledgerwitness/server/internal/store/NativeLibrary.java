package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;
import org.slf4j.LoggerFactory;

/** Loads RocksDB. Left alone, it unpacks itself under a new temporary name that every killed process leaves behind. */
public final class NativeLibrary {
    private static boolean loaded;

    private NativeLibrary() {}

    /** Unpacks to a fixed name in a folder that the caller has locked, if code may run from there. */
    public static synchronized void loadFrom(Path folder) {
        if (!loaded) {
            try {
                Files.createDirectories(folder);
                NativeLibraryLoader.getInstance()
                        .loadLibrary(folder.toAbsolutePath().toString());
            } catch (IOException | RuntimeException | UnsatisfiedLinkError e) {
                LoggerFactory.getLogger(NativeLibrary.class)
                        .warn(
                                "Cannot load RocksDB from {}, so trying the temporary directory: {}",
                                InputFiles.show(folder),
                                e.toString());
            }
            load();
        }
    }

    static synchronized void load() {
        try {
            RocksDB.loadLibrary();
            loaded = true;
        } catch (RuntimeException | UnsatisfiedLinkError e) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    "cannot load RocksDB's native library (" + e.getMessage()
                            + "); it needs 20 MB in the data or temporary directory, on a filesystem that may hold programs",
                    e);
        }
    }
}
