package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.client.internal.io.InputFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** Removes folders that these commands made. */
final class Folders {
    private Folders() {}

    /** Follows no link. */
    static void remove(Path folder) {
        if (Files.exists(folder)) {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.delete(file);
                }
            } catch (IOException e) {
                throw InputFiles.failure("remove", folder, e);
            }
        }
    }
}
