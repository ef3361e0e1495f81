package dev.ledgerwitness.client.internal.cli.key;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.client.internal.keys.store.NamedPublicKey;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "show",
        description = "Show a key's fingerprint and public half. The private half is never shown.",
        footer = "  ledger key show ci-prod")
final class ShowCommand extends JsonCommand {
    @Mixin
    KeyArgument subject = new KeyArgument();

    @Option(names = "--id", paramLabel = "ID", description = "The same, spelled as in key generate.")
    @Nullable
    String id;

    @Option(names = "--pem", description = "Print only the public key, as PEM.")
    boolean pem;

    @Override
    protected int run() {
        String ref = subject.ref(id);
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
            new KeyView(found.id(), found.key(), Optional.empty(), Optional.empty(), false, store.device(ref))
                    .print(console(), json);
        }
        return ExitCode.OK;
    }
}
