package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.proofs.entry.Version;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Option;

/** A change that may move the version clock, and so one that a registry file can record. */
abstract class VersionedCommand extends MasterKeyCommand {
    @Option(
            names = "--effective-from-version",
            paramLabel = "V",
            order = 20,
            description = "The first version that the old key may not sign. A registry file requires it.")
    Optional<Version> effectiveFrom = Optional.empty();

    @Option(names = "--no-warn", order = 40, description = "Do not warn if the old key is left with no version.")
    boolean noWarn;

    @Option(
            names = "--registry",
            paramLabel = "FILE",
            order = 51,
            description = "Edit this trusted JSON file instead of the log.")
    Optional<Path> registry = Optional.empty();

    @Override
    final Optional<Path> file() {
        return registry;
    }

    final Optional<Version> version() {
        if (registry.isPresent() && effectiveFrom.isEmpty()) {
            throw usage("a registry file has no clock, so this needs --effective-from-version: the first version that"
                    + " the old key may not sign");
        }
        return effectiveFrom;
    }

    @Override
    final ChangeReport report() {
        return new ChangeReport(console(), json, !noWarn);
    }
}
