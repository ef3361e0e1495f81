package dev.ledgerwitness.client.internal.cli.sign;

import static dev.ledgerwitness.client.internal.base.command.CliCommand.usage;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.sign.Cosign;
import dev.ledgerwitness.client.internal.sign.SignerLookup;
import dev.ledgerwitness.proofs.entry.AuthorId;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that say who signs. */
final class SignatoryOptions {
    private static final String END_OF_OPTIONS = "--";

    @Option(
            names = "--key",
            paramLabel = "KEY",
            order = 0,
            description = "A key's id, a key file, env:NAME, pkcs11:URI or ssh-agent:FINGERPRINT.")
    Optional<String> key = Optional.empty();

    @Option(
            names = "--keyless",
            order = 1,
            description =
                    "Sign as an identity that --author has delegated to. It runs cosign, with any options after --.")
    boolean keyless;

    @Option(
            names = "--kid",
            paramLabel = "KID",
            order = 11,
            description = "With --keyless: which identity, if the author has several.")
    Optional<String> kid = Optional.empty();

    @Spec(Spec.Target.MIXEE)
    CommandSpec command;

    void requireConsistent(boolean hasAuthor) {
        if (key.isPresent() == keyless) {
            throw usage(
                    keyless
                            ? "give either --key or --keyless, not both"
                            : "say who signs, with --key KEY or --keyless");
        } else if (keyless && !hasAuthor) {
            throw usage("--keyless needs --author, whose delegated identity signs");
        } else if (!keyless && kid.isPresent()) {
            throw usage("--kid goes only with --keyless");
        }
    }

    Signatory resolve(CommandContext context, Optional<AuthorId> author, Supplier<LogClient> log) {
        if (key.isPresent()) {
            KeyStore keys = KeyStore.of(context);
            return new Signatory.Key(keys.signingKey(key.get()), keys.privateFiles(key.get()));
        }
        Cosign cosign = new Cosign(context.environment(), cosignOptions(), context.console()::note);
        return new Signatory.Delegate(SignerLookup.delegation(author.orElseThrow(), kid, log.get()), cosign);
    }

    /** With a key, what follows {@code --} is more paths. */
    private List<String> cosignOptions() {
        List<String> typed = command.root().commandLine().getParseResult().originalArgs();
        int end = typed.indexOf(END_OF_OPTIONS);
        return keyless && end >= 0 ? typed.subList(end + 1, typed.size()) : List.of();
    }

    /** The parameters that are paths, and not options for cosign. */
    List<Path> pathsAmong(List<Path> parameters) {
        List<Path> paths = parameters.subList(
                0, Math.max(0, parameters.size() - cosignOptions().size()));
        if (paths.isEmpty()) {
            throw usage("give the path before --; with --keyless, what follows it goes to cosign");
        }
        return paths;
    }
}
