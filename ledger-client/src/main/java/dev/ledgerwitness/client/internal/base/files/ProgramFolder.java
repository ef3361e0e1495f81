package dev.ledgerwitness.client.internal.base.files;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds room for native libraries. A hardened machine's temporary folder is often read-only, or {@code noexec}. */
public final class ProgramFolder {
    private ProgramFolder() {}

    public static Path temporary() {
        return Path.of(System.getProperty("java.io.tmpdir"));
    }

    /** The first of {@code preferred} to which code can be written and from which it may run, or else one of the user's own. */
    public static Path find(List<Path> preferred) {
        // Java ignores TMPDIR, and gives "?" as the home of a user whom the system does not list.
        Stream<Path> own = Stream.of(System.getenv("TMPDIR"), System.getenv("HOME"), System.getProperty("user.home"))
                .filter(Objects::nonNull)
                .map(File::new)
                .filter(File::isAbsolute)
                .map(File::toPath);
        List<Path> places = Stream.concat(preferred.stream(), own)
                .map(place -> place.toAbsolutePath().normalize())
                .distinct()
                .toList();
        return places.stream()
                .filter(ProgramFolder::allowsPrograms)
                .findFirst()
                .orElseThrow(() -> new LedgerException(
                        Code.UNREADABLE,
                        "there is nowhere to unpack a native library: each of "
                                + places.stream().map(InputFiles::show).collect(Collectors.joining(", "))
                                + " is missing, not writable or mounted noexec. Name a folder that may hold programs"
                                + " with LEDGER_JAVA_OPTS=-Djava.io.tmpdir=FOLDER"));
    }

    /** Makes a new private folder in the place that {@link #find} gives. The caller must remove it. */
    public static Path create(String prefix, List<Path> preferred) {
        Path place = find(preferred);
        try {
            return Files.createTempDirectory(place, prefix);
        } catch (IOException e) {
            throw InputFiles.failure("make a folder in", place, e);
        }
    }

    /** On a {@code noexec} mount, the system calls no file executable, whatever its mode. */
    public static boolean allowsPrograms(Path place) {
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
