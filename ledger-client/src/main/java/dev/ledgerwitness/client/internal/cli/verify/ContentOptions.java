package dev.ledgerwitness.client.internal.cli.verify;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.cli.sign.ProgressBar;
import dev.ledgerwitness.client.internal.cli.sign.Sidecars;
import dev.ledgerwitness.client.internal.pack.PackInput;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.verify.report.Report;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** How {@code verify} and {@code explain} find a pack's content. */
final class ContentOptions {
    static final String PATH = "A pack's folder, a signed file, or a .zip, .tar or .tar.gz that holds a pack.";

    @Option(
            names = "--manifest",
            paramLabel = "FILE",
            order = 13,
            description = "Check single files against this manifest of a signed folder.")
    Optional<Path> manifest = Optional.empty();

    @Option(
            names = "--bundle",
            paramLabel = "FILE",
            order = 22,
            description =
                    "Check single files against this Sigstore bundle (default: FILE.sigstore.json, if there is no manifest).")
    Optional<Path> bundle = Optional.empty();

    @Option(
            names = "--follow-links",
            order = 14,
            description = "Let a folder's links lead out of it, as into a model hub's cache.")
    boolean followLinks;

    /** The paths that are packs, without the manifests and proofs that a wildcard brought along. */
    List<Path> packsAmong(List<Path> paths, Optional<Path> proof, Console console) {
        Set<Path> named = Stream.of(manifest, proof, bundle)
                .flatMap(Optional::stream)
                .map(ContentOptions::absolute)
                .collect(Collectors.toSet());
        Set<Path> sidecars = manifest.isEmpty() && bundle.isEmpty()
                ? Stream.concat(PackLocation.sidecarsAmong(paths).stream(), PackLocation.bundlesAmong(paths).stream())
                        .collect(Collectors.toSet())
                : paths.stream().filter(path -> named.contains(absolute(path))).collect(Collectors.toSet());
        return Sidecars.passOver(paths, sidecars, console);
    }

    private static Path absolute(Path path) {
        return path.toAbsolutePath().normalize();
    }

    /** Runs a verification, with a progress bar for as long as it hashes. */
    Report verify(Path path, CommandContext context, Function<PackInput, Report> verifier) {
        try (ProgressBar bar = new ProgressBar(context)) {
            return verifier.apply(new PackInput(path, manifest, bundle, followLinks, bar));
        }
    }
}
