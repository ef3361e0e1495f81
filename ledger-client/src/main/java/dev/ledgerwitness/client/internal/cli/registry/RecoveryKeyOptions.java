package dev.ledgerwitness.client.internal.cli.registry;

import static dev.ledgerwitness.client.internal.base.command.CliCommand.usage;

import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import picocli.CommandLine.Option;

/** The keys that can replace a master key. */
final class RecoveryKeyOptions {
    @Option(
            names = "--recovery-key",
            paramLabel = "KEY",
            order = 32,
            description =
                    "A key that can help to replace the master key: an id, a public key file or a fingerprint. Repeatable.")
    List<String> keys = new ArrayList<>();

    @Option(
            names = "--threshold",
            paramLabel = "N",
            order = 33,
            description = "How many recovery keys must sign. Default: a majority.")
    Optional<Integer> threshold = Optional.empty();

    /** Empty if no key is given. */
    Optional<RecoveryKeys> resolve(KeyStore store) {
        if (keys.isEmpty()) {
            if (threshold.isPresent()) {
                throw usage("--threshold goes with --recovery-key");
            }
            return Optional.empty();
        } else if (keys.size() > RecoveryKeys.MAX_KEYS) {
            throw usage("an author can have " + RecoveryKeys.MAX_KEYS + " recovery keys, and " + keys.size()
                    + " were given");
        }
        Set<Hash> fingerprints = new HashSet<>();
        for (String ref : keys) {
            Hash fingerprint = fingerprint(ref, store);
            if (!fingerprints.add(fingerprint)) {
                throw usage(
                        "the recovery key " + fingerprint + " is given twice; each custodian needs a key of their own");
            }
        }
        int needed = threshold.orElse(keys.size() / 2 + 1);
        if (needed < 1 || needed > keys.size()) {
            throw usage("--threshold must be from 1 to " + keys.size() + ", the number of recovery keys");
        }
        return Optional.of(RecoveryKeys.of(fingerprints, needed));
    }

    private static Hash fingerprint(String ref, KeyStore store) {
        return Text.trim(ref).matches("(?i)sha256:.*|[0-9a-f]{64}") && !store.contains(ref)
                ? Hash.parse(ref)
                : store.publicKey(ref).key().fingerprint();
    }
}
