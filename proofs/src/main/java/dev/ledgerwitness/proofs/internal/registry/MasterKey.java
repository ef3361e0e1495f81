package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.Reason;
import java.time.Instant;
import java.util.Optional;

/**
 * One of an author's master keys.
 *
 * @param generation 0 for the pin's, and then counted by successions
 * @param since the pin or the succession
 * @param reason the succession's: why the key before this one was replaced
 * @param after the succession's: the time from which it disowned epochs
 * @param lateRecovery the last entry by which this key named recovery keys that had to wait
 */
public record MasterKey(
        int generation,
        PublicKey key,
        Moment since,
        Optional<Reason> reason,
        Optional<Instant> after,
        Optional<Moment> lateRecovery) {

    public Hash fingerprint() {
        return key.fingerprint();
    }

    /** When the author counts as having taken the key. A late recovery may be a thief's, taking the author over. */
    public Moment taken() {
        return lateRecovery.orElse(since);
    }
}
