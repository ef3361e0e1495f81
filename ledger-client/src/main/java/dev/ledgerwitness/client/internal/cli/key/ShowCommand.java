package dev.ledgerwitness.client.internal.cli.key;

import dev.ledgerwitness.client.internal.cli.support.ExitCode;
import dev.ledgerwitness.client.internal.cli.support.JsonCommand;
import dev.ledgerwitness.client.internal.keys.KeyFiles;
import dev.ledgerwitness.client.internal.keys.KeyStore;
import dev.ledgerwitness.client.internal.keys.NamedPublicKey;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "show",
        description = "Show a key's fingerprint and public half. The private half is never shown.",
        footer = "  ledger key show ci-prod")
final class ShowCommand extends JsonCommand {
    @Parameters(arity = "0..1", paramLabel = "KEY", description = KeyCommand.REF)
    @Nullable
    String positional;

    @Option(
            names = {"--id", "--key"},
            paramLabel = "KEY",
            description = "The same, as an option.")
    @Nullable
    String named;

    @Option(names = "--pem", description = "Print only the public key, as PEM.")
    boolean pem;

    @Override
    protected int run() {
        String ref = positional == null ? named : positional;
        if (ref == null || (positional != null && named != null)) {
            throw usage("name one key, as in: ledger key show ci-prod");
        }
        if (pem && json) {
            throw usage("give --pem or --json, not both");
        }
        KeyStore store = KeyStore.of(context());
        NamedPublicKey found = store.publicKey(ref);
        if (pem) {
            console().document(KeyFiles.encodePublic(found.key()));
        } else if (store.contains(ref)) {
            KeyView.stored(store, ref, found.key()).print(console(), json);
        } else {
            new KeyView(found.id(), found.key(), Optional.empty(), Optional.empty(), false).print(console(), json);
        }
        return ExitCode.OK;
    }
}
