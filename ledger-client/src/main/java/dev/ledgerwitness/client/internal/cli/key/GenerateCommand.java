package dev.ledgerwitness.client.internal.cli.key;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.client.internal.keys.store.NamedKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.security.SecureRandom;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "generate",
        description = "Make an Ed25519 key in the store. It is encrypted if LEDGER_PASSPHRASE is set.",
        footer = "  ledger key generate --id ci-prod")
final class GenerateCommand extends JsonCommand {
    @Option(names = "--id", required = true, paramLabel = "ID", description = "The key's name, and its default kid.")
    String id = "";

    @Option(names = "--encrypt", description = KeyCommand.ENCRYPT)
    boolean encrypt;

    @Override
    protected int run() {
        KeyStore store = KeyStore.of(context());
        NamedKey made = store.add(id, SigningKey.generate(new SecureRandom()), encrypt);
        KeyView.stored(store, id, made.key().publicKey()).print(console(), json);
        return ExitCode.OK;
    }
}
