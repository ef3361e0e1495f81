package dev.ledgerwitness.client.internal.base.files;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Objects;
import java.util.stream.Stream;

/** Removes folders that this program made. */
public final class Folders {
    private Folders() {}

    /** Follows no link. */
    public static void remove(Path folder) {
        if (Files.exists(folder)) {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                    Files.deleteIfExists(file);
                }
            } catch (IOException e) {
                throw InputFiles.failure("remove", folder, e);
            } catch (UncheckedIOException e) {
                throw InputFiles.failure("remove", folder, Objects.requireNonNull(e.getCause()));
            }
        }
    }
}
