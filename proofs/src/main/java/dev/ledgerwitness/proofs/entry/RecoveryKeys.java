package dev.ledgerwitness.proofs.entry;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import java.util.List;
import java.util.Set;

/**
 * The keys that together can replace an author's master key. They are named by fingerprint, so a public half stays
 * secret until it is used.
 *
 * @param fingerprints in ascending order, with no repeat
 * @param threshold how many of them must sign
 */
public record RecoveryKeys(List<Hash> fingerprints, int threshold) {
    public static final int MAX_KEYS = 16;

    /** With these a succession gives recovery up. */
    public static final RecoveryKeys NONE = new RecoveryKeys(List.of(), 0);

    public RecoveryKeys {
        fingerprints = Digests.ascending("recovery_keys", fingerprints, 0, MAX_KEYS);
        int least = Math.min(1, fingerprints.size());
        if (threshold < least || threshold > fingerprints.size()) {
            throw new FormatException("threshold: expected " + least + " to " + fingerprints.size()
                    + ", the number of recovery keys, and found " + threshold);
        }
    }

    /** These keys, in any order. */
    public static RecoveryKeys of(Set<Hash> fingerprints, int threshold) {
        return new RecoveryKeys(fingerprints.stream().sorted().toList(), threshold);
    }

    public boolean isEmpty() {
        return fingerprints.isEmpty();
    }
}
