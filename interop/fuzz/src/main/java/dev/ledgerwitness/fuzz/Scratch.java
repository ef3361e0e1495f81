package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.internal.json.Json;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A temporary folder, for parsers that take a file. The {@code run} script removes it. */
public final class Scratch {
    private final Path folder;

    public Scratch() {
        try {
            folder = Files.createTempDirectory("fuzz");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Path folder() {
        return folder;
    }

    public Path write(String name, byte[] content) {
        Path file = folder.resolve(name);
        try {
            if (!Files.deleteIfExists(file)) {
                Files.createDirectories(file.resolveSibling(""));
            }
            return Files.write(file, content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Path write(String name, Json content) {
        return write(name, content.compact().getBytes(UTF_8));
    }
}
