package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.util.Optional;
import java.util.function.Consumer;
import picocli.CommandLine.Option;

/** A change that the author's present master key must authorize. */
abstract class MasterKeyCommand extends ExistingAuthorCommand {
    @Option(
            names = "--master-key",
            paramLabel = "KEY",
            order = 10,
            description =
                    "The author's master key: an id, a file, env:NAME or a key in a device. A dry run can do without.")
    Optional<String> masterKey = Optional.empty();

    @Override
    final SigningKey masterKey(Consumer<PublicKey> rehearsal) {
        return keys().signingKey(masterKey.orElseThrow(
                        () -> usage("this change needs --master-key, the key that was pinned as the author's master")))
                .key();
    }

    @Override
    final Optional<PublicKey> masterPublicKey() {
        return masterKey.map(ref -> keys().publicKey(ref).key());
    }
}
