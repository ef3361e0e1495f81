package dev.ledgerwitness.server.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;

/** The archives of what releases stored. Every later release must open them, so none is ever made again. */
public final class Released {
    private Released() {}

    /** Adds the files of an archive, such as {@code data-1.0.0}, to a folder, and returns that folder. */
    public static Path unpack(String archive, Path folder) throws IOException {
        Path file = Shell.ROOT.resolve("ledger-server/src/test/resources/" + archive + ".zip");
        try (ZipInputStream zip = new ZipInputStream(Files.newInputStream(file))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                Path target = folder.resolve(entry.getName());
                Files.createDirectories(entry.isDirectory() ? target : target.getParent());
                if (!entry.isDirectory()) {
                    Files.copy(zip, target);
                }
            }
        }
        return folder;
    }

    /** Puts a server's URL in the place of the one that the log had when these files were saved. */
    public static void pointAt(ServerHandle server, Path... files) throws IOException {
        for (Path file : files) {
            Files.writeString(
                    file,
                    Files.readString(file)
                            .replaceAll(
                                    "http://127\\.0\\.0\\.1:\\d+", server.url().toString()));
        }
    }
}
