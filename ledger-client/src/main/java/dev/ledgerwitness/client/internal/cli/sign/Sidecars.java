package dev.ledgerwitness.client.internal.cli.sign;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.pack.Differences;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** A shell's wildcard that names a signed file usually names its manifest and its proof too. */
public final class Sidecars {
    private Sidecars() {}

    /** The paths without the sidecars, of which the user is told. If nothing else was given, they were meant. */
    public static List<Path> passOver(List<Path> paths, Set<Path> sidecars, Console console) {
        List<Path> packs =
                paths.stream().filter(path -> !sidecars.contains(path)).toList();
        if (sidecars.isEmpty() || packs.isEmpty()) {
            return paths;
        }
        console.note("Passed over as manifests or proofs: "
                + Differences.names(paths.stream()
                        .filter(sidecars::contains)
                        .map(Path::toString)
                        .toList()) + ".");
        return packs;
    }
}
