package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Version;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What a verifier asks of a pack. Everything that it names must hold.
 *
 * @param author an id or a name
 * @param fingerprints any one of them will do
 */
public record PackExpectation(
        Optional<String> author,
        Optional<Hash> master,
        Set<Hash> fingerprints,
        Optional<ExpectedIdentity> identity,
        Optional<Path> lock,
        Optional<Path> registry,
        Optional<Path> keys,
        boolean anySigner,
        Optional<Version> version,
        Optional<Tier> requiredTier,
        boolean requireClaimPass,
        boolean allowUnanchored,
        Duration maxStaleness,
        Optional<Path> proof,
        SigstoreTrust sigstore,
        Optional<Path> hardwarePolicy) {
    public PackExpectation {
        fingerprints = Set.copyOf(fingerprints);
    }

    /** The version that the pack states, or else the one that the verifier gave. */
    Optional<Version> versionOf(Anchor pack) {
        return pack.version().or(() -> version);
    }

    /** Whether anything is named that only a pack with a manifest can match. */
    boolean namesKeyOrAuthor() {
        return !fingerprints.isEmpty()
                || Stream.of(author, master, lock, registry, keys).anyMatch(Optional::isPresent);
    }

    boolean namesAuthorByName() {
        return author.filter(named -> !named.matches("[0-9]+")).isPresent();
    }

    /** Fails with {@code bad_usage} if a proof file cannot show what is asked. */
    void requireNoNeedOfReplica() {
        if (namesAuthorByName() || ((author.isPresent() || master.isPresent()) && registry.isEmpty())) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "a receipt does not show whose key signed; name the key with --fingerprint, or leave out --receipt-only");
        }
        if (allowUnanchored) {
            throw new LedgerException(Code.BAD_USAGE, "--receipt-only does not go with --allow-unanchored");
        }
    }

    /** Fails with {@code bad_usage} if only a log could check what is asked. */
    void requireNoNeedOfLog() {
        boolean needsAuthors = author.isPresent() || master.isPresent();
        if (proof.isPresent() || namesAuthorByName() || (needsAuthors && registry.isEmpty())) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "no log is configured to check "
                            + (proof.isPresent()
                                    ? "the proof"
                                    : registry.isEmpty() ? "the author" : "the author's name")
                            + " against; run ledger init --log URL, give --policy, or set LEDGER_POLICY");
        }
    }
}
