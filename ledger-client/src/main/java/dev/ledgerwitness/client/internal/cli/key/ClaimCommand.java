package dev.ledgerwitness.client.internal.cli.key;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.keyfiles.ClaimFile;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.client.internal.keys.store.NamedKey;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "claim",
        description = {
            "Write a key's signed consent to join an author.",
            "The claim is public. registry pin and rotate take it in place of the private key, so that key and the"
                    + " master key never have to meet."
        },
        footer = "  ledger key claim --key ci-2027 --author 50001 --master master.pub --output ci-2027.claim")
final class ClaimCommand extends JsonCommand {
    @Mixin
    KeyArgument subject = new KeyArgument();

    @Option(names = "--author", required = true, paramLabel = "ID", description = "The author's number.")
    @Nullable
    AuthorId author;

    @Option(
            names = {"--master", "--master-key"},
            required = true,
            paramLabel = "KEY",
            description = "The author's master key. Its public key file is enough.")
    String master = "";

    @Option(names = "--kid", paramLabel = "KID", description = "The key's name in the log. Default: its id.")
    @Nullable
    String kid;

    @Option(names = "--expires", paramLabel = "WHEN", description = "When the key stops being valid.")
    @Nullable
    Instant expires;

    @Option(names = "--output", paramLabel = "FILE", description = "Write here, and not to standard output.")
    @Nullable
    Path output;

    @Override
    protected int run() {
        if (expires != null && !expires.isAfter(context().clock().instant())) {
            throw usage("--expires " + Instants.show(expires) + " has passed, so the key could never sign");
        }
        KeyStore store = KeyStore.of(context());
        PublicKey masterKey = store.publicKey(master).key();
        NamedKey key = store.signingKey(subject.ref(null));
        AuthorId id = Objects.requireNonNull(author);
        KeyClaim claim = KeyClaim.sign(
                key.key(), Objects.requireNonNullElse(kid, key.id()), Optional.ofNullable(expires), id, masterKey);
        ClaimFile file = new ClaimFile(claim, id, masterKey);
        if (output != null) {
            file.write(output);
        }
        if (json) {
            console().json(file.toJson());
        } else if (output == null) {
            console().document(file.toJson().pretty());
        } else {
            console().line("Wrote " + output + ": " + claim.kid() + " joins author " + id + ".");
            console().line("  key     " + claim.publicKey().fingerprint());
            console().line("  master  " + masterKey.fingerprint());
            console().line("Give the file to registry pin as --key, or to registry rotate as --new-key.");
        }
        return ExitCode.OK;
    }
}
