package dev.ledgerwitness.client.internal.verify;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Version;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;

/**
 * What a verifier asks of a pack. Everything that it names must hold.
 *
 * @param author an id or a name
 * @param fingerprints any one of them will do
 */
public record Expectation(
        Optional<String> author,
        Optional<Hash> master,
        Set<Hash> fingerprints,
        Optional<Path> lock,
        Optional<Path> registry,
        Optional<Path> keys,
        boolean anySigner,
        Optional<Version> version,
        Optional<Tier> requiredTier,
        boolean requireClaimPass,
        boolean allowUnanchored,
        Duration maxStaleness,
        Optional<Path> proof) {
    public Expectation {
        fingerprints = Set.copyOf(fingerprints);
    }
}
