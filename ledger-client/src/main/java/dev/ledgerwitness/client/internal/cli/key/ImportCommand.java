package dev.ledgerwitness.client.internal.cli.key;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "import",
        description = {
            "Copy an Ed25519 key into the store.",
            "It may be PEM, an OpenSSH file, or 32 bytes raw or in base64. An encrypted key stays encrypted.",
            "A key in a token (pkcs11:URI) or an agent (ssh-agent:FINGERPRINT) stays there, and the id stands for it."
        },
        footer = "  ledger key import ~/.assay/keys/ci-prod.key --id ci-prod")
final class ImportCommand extends JsonCommand {
    @Mixin
    KeyArgument source = new KeyArgument();

    @Option(names = "--id", paramLabel = "ID", description = "The key's name. Default: the file's, without its ending.")
    @Nullable
    String id;

    @Option(names = "--encrypt", description = KeyCommand.ENCRYPT)
    boolean encrypt;

    @Option(names = "--public-only", description = "Store only the public half.")
    boolean publicOnly;

    @Override
    protected int run() {
        if (encrypt && publicOnly) {
            throw usage("a public key is not encrypted; give --encrypt or --public-only, not both");
        }
        String ref = source.ref(null);
        KeyStore store = KeyStore.of(context());
        String name = id == null ? store.publicKey(ref).id() : id;
        PublicKey key = publicOnly ? store.importPublic(name, ref) : store.importKey(name, ref, encrypt);
        KeyView view = KeyView.stored(store, name, key);
        view.print(console(), json);
        if (view.privateFile().isEmpty()) {
            console().note("Only the public half is stored, so " + name + " cannot sign.");
        }
        return ExitCode.OK;
    }
}
