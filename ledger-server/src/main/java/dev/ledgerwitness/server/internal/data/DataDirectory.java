package dev.ledgerwitness.server.internal.data;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Where a log keeps its files. */
public record DataDirectory(Path root) {
    public Path database() {
        return root.resolve("db");
    }

    public Path keys() {
        return root.resolve("keys");
    }

    public Path guard() {
        return keys().resolve("guard");
    }

    public Path membership() {
        return keys().resolve("cluster");
    }

    /** The database's folder, for moving a new one over it. A link is followed, so that the new database is on the disk that the operator chose. */
    public Path replaceableDatabase() {
        try {
            Path folder = Files.isSymbolicLink(database()) ? database().toRealPath() : database();
            if (Files.exists(folder) && isMountPoint(folder)) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        InputFiles.show(folder) + " is a mount point, which cannot be replaced in one step; mount the"
                                + " volume elsewhere, and make db a link to a folder on it");
            }
            return folder;
        } catch (IOException e) {
            throw InputFiles.failure("follow", database(), e);
        }
    }

    private static boolean isMountPoint(Path folder) {
        try {
            return !Files.getFileStore(folder).equals(Files.getFileStore(folder.resolve("..")));
        } catch (IOException noMountTable) {
            // As in a chroot. At worst the final move fails, and says so.
            return false;
        }
    }

    public Path nativeLibrary() {
        return root.resolve("native");
    }

    public boolean hasDatabase() {
        return hasFiles(database());
    }

    public boolean hasKeys() {
        return hasFiles(keys());
    }

    /** A freshly mounted volume counts as empty. */
    private static boolean hasFiles(Path folder) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.anyMatch(file -> !file.endsWith("lost+found"));
        } catch (NoSuchFileException e) {
            return false;
        } catch (IOException e) {
            throw InputFiles.failure("read", folder, e);
        }
    }

    @Override
    public String toString() {
        return InputFiles.show(root);
    }
}
