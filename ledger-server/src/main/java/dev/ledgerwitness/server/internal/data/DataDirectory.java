package dev.ledgerwitness.server.internal.data;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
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
