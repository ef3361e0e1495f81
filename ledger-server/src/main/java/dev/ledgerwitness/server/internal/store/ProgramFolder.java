package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds room for native libraries. A hardened machine's temporary folder is often read-only, or {@code noexec}. */
public final class ProgramFolder {
    private ProgramFolder() {}

    public static Path temporary() {
        return Path.of(System.getProperty("java.io.tmpdir"));
    }

    /**
     * Makes a new private folder from which code may run, and which the caller must remove. It goes in the first of
     * {@code preferred} that allows that, or else in the user's home.
     */
    public static Path create(String prefix, List<Path> preferred) {
        List<Path> places = Stream.concat(preferred.stream(), Stream.of(Path.of(System.getProperty("user.home"))))
                .map(place -> place.toAbsolutePath().normalize())
                .distinct()
                .toList();
        for (Path place : places) {
            if (allowsPrograms(place)) {
                try {
                    return Files.createTempDirectory(place, prefix);
                } catch (IOException e) {
                    throw InputFiles.failure("make a folder in", place, e);
                }
            }
        }
        throw new LedgerException(
                Code.UNREADABLE,
                "there is nowhere to unpack the database's native library: each of "
                        + places.stream().map(InputFiles::show).collect(Collectors.joining(", "))
                        + " is missing, not writable or mounted noexec. Name a folder that may hold programs"
                        + " with LEDGER_JAVA_OPTS=-Djava.io.tmpdir=FOLDER");
    }

    /** On a {@code noexec} mount, the system calls no file executable, whatever its mode. */
    static boolean allowsPrograms(Path place) {
        try {
            Path probe = Files.createTempFile(place, ".ledger-probe-", "");
            try {
                return probe.toFile().setExecutable(true) && Files.isExecutable(probe);
            } finally {
                Files.delete(probe);
            }
        } catch (IOException notWritable) {
            return false;
        }
    }
}
