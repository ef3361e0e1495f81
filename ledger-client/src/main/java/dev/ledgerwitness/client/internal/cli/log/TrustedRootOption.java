package dev.ledgerwitness.client.internal.cli.log;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Option;

/** Sigstore's trusted root: the one in {@code --trusted-root}, in {@code LEDGER_TRUSTED_ROOT}, or that {@code ledger init} saved. */
public final class TrustedRootOption {
    static final String VARIABLE = "LEDGER_TRUSTED_ROOT";

    @Option(
            names = "--trusted-root",
            paramLabel = "FILE",
            order = 23,
            description = "Check Sigstore bundles against this trusted_root.json, not the configured one.")
    Optional<Path> file = Optional.empty();

    static Path saved(CommandContext context) {
        return context.home().resolve("trusted_root.json");
    }

    public SigstoreTrust in(CommandContext context) {
        return new SigstoreTrust(file.or(() -> context.env(VARIABLE).map(context::path))
                .or(() ->
                        Optional.of(saved(context)).filter(root -> !Files.notExists(root, LinkOption.NOFOLLOW_LINKS))));
    }
}
