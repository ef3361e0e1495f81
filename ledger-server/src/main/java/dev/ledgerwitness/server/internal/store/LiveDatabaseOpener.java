package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Opens a database that another process may be writing. RocksDB reads its manifest, then the files that it names, and
 * holds them open. The writer deletes a file only after changing the manifest, so an opening is whole if that stood still.
 */
final class LiveDatabaseOpener {
    private static final int ATTEMPTS = 30;

    private LiveDatabaseOpener() {}

    static RocksDatabase open(Path folder) {
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            Map<String, Long> before = manifests(folder);
            try {
                RocksDatabase database = new RocksDatabase(folder, RocksDatabase.Mode.READ);
                if (manifests(folder).equals(before)) {
                    return database;
                }
                database.close();
            } catch (LedgerException e) {
                if (manifests(folder).equals(before)) {
                    throw e;
                }
            }
        }
        throw new LedgerException(
                Code.OVERLOADED,
                "the database in " + InputFiles.show(folder)
                        + " changes faster than it can be opened; try again when the log is less busy");
    }

    /** The size of each manifest, and of each write-ahead log only that it exists. */
    private static Map<String, Long> manifests(Path folder) {
        Map<String, Long> sizes = new HashMap<>();
        try (Stream<Path> files = Files.list(folder)) {
            files.map(Path::toFile).forEach(file -> {
                if (file.getName().startsWith("MANIFEST-")) {
                    sizes.put(file.getName(), file.length());
                } else if (file.getName().endsWith(".log")) {
                    sizes.put(file.getName(), 0L);
                }
            });
        } catch (IOException e) {
            throw InputFiles.failure("read", folder, e);
        }
        return sizes;
    }
}
