package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.keys.lifecycle.Cutoff;
import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Version;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "revoke",
        description = {
            "End a key for good.",
            "What it has anchored still verifies, unless --after or a version reaches back over it."
        },
        footer = {
            "  ledger registry revoke --author acme --epoch 0 --reason superseded --master-key 50001-master",
            "  ledger registry revoke --author acme --epoch 1 --reason compromised --after 2026-02-15 --dry-run"
        })
final class RevokeCommand extends VersionedCommand {
    @Option(
            names = "--epoch",
            required = true,
            paramLabel = "N",
            order = 1,
            description = "The epoch that holds the key.")
    int epoch;

    @Mixin
    ReasonOptions why = new ReasonOptions();

    @Option(
            names = "--key",
            paramLabel = "KEY",
            order = 30,
            description =
                    "The key that the epoch must hold; its public half will do. With --origin, give this or --fingerprint.")
    Optional<String> key = Optional.empty();

    @Option(names = "--fingerprint", paramLabel = "HEX", order = 31, description = "That key's fingerprint.")
    Optional<Hash> fingerprint = Optional.empty();

    @Override
    KeyChange change() {
        if (key.isPresent() && fingerprint.isPresent()) {
            throw usage("give either --key or --fingerprint, not both");
        }
        Optional<Version> version = version();
        Optional<Cutoff> after = why.cutoff(this, context().clock(), version.isPresent());
        Optional<Hash> held =
                fingerprint.or(() -> key.map(ref -> keys().publicKey(ref).key().fingerprint()));
        return new KeyChange.Revoke(epoch, held, why.reason, version, after);
    }
}
