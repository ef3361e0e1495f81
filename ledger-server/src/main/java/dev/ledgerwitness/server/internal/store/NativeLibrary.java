package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.client.internal.base.files.Folders;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.files.ProgramFolder;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Loads RocksDB. Left alone, it unpacks itself under a new temporary name that every killed process leaves behind. */
public final class NativeLibrary {
    private static final Logger LOG = LoggerFactory.getLogger(NativeLibrary.class);

    /** Where the other native libraries unpack: Corretto's provider, and the SQLite of the demo's client. */
    private static final List<String> OTHERS_FOLDERS =
            List.of("com.amazon.corretto.crypto.provider.tmpdir", "org.sqlite.tmpdir");

    private static boolean loaded;

    private NativeLibrary() {}

    /** Unpacks to a fixed name in a folder that the caller has locked, if code may run from there. */
    public static synchronized void loadFrom(Path folder) {
        if (!loaded) {
            try {
                Files.createDirectories(folder);
                unpackAndLoad(folder);
                if (!ProgramFolder.allowsPrograms(ProgramFolder.temporary())) {
                    OTHERS_FOLDERS.forEach(name -> System.getProperties()
                            .putIfAbsent(name, folder.toAbsolutePath().toString()));
                }
            } catch (IOException | RuntimeException | UnsatisfiedLinkError e) {
                LOG.warn("Cannot load RocksDB from {}, so trying elsewhere: {}", InputFiles.show(folder), e.toString());
                loadPrivateCopy(List.of());
            }
        }
    }

    /** For a command that may hold no lock, so it never touches the copy that a running server has loaded. */
    static synchronized void loadFor(Path database) {
        if (!loaded) {
            loadPrivateCopy(
                    Stream.ofNullable(database.toAbsolutePath().getParent()).toList());
        }
    }

    private static void loadPrivateCopy(List<Path> nearby) {
        List<Path> places = new ArrayList<>(nearby);
        places.add(0, ProgramFolder.temporary());
        // RocksDB's own way to name the folder.
        Optional.ofNullable(System.getenv("ROCKSDB_SHAREDLIB_DIR"))
                .filter(name -> !name.isEmpty())
                .ifPresent(name -> places.add(0, Path.of(name)));
        Path folder = ProgramFolder.create(".ledger-native-", places);
        try {
            unpackAndLoad(folder);
        } catch (IOException | RuntimeException | UnsatisfiedLinkError e) {
            throw new LedgerException(
                    Code.UNREADABLE,
                    "cannot load RocksDB's native library from " + InputFiles.show(folder) + " ("
                            + Text.printable(String.valueOf(e.getMessage()))
                            + "); it needs 20 MB there. Name another folder with"
                            + " LEDGER_JAVA_OPTS=-Djava.io.tmpdir=FOLDER",
                    e);
        } finally {
            discard(folder);
        }
    }

    private static void unpackAndLoad(Path folder) throws IOException {
        NativeLibraryLoader.getInstance().loadLibrary(folder.toAbsolutePath().toString());
        RocksDB.loadLibrary();
        loaded = true;
    }

    /** A loaded library outlives its file, where the system lets that be deleted. */
    private static void discard(Path folder) {
        try {
            Folders.remove(folder);
        } catch (LedgerException e) {
            LOG.debug("left a copy of RocksDB behind: {}", e.getMessage());
        }
    }
}
