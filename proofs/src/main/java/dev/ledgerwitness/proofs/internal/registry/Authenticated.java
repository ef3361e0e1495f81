package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import java.util.Optional;

/**
 * A key entry whose signatures hold under one master key. Checking them needs no registry, so a reader can do it ahead of
 * the entry's turn, on any thread. Whether that is the right key is for {@link KeyRules} to say.
 */
public final class Authenticated {
    private final KeyEntry entry;
    private final PublicKey masterKey;

    private Authenticated(KeyEntry entry, PublicKey masterKey) {
        this.entry = entry;
        this.masterKey = masterKey;
    }

    /** Checks the master signature, and the new key's consent. Fails with {@code bad_signature}. */
    public static Authenticated check(KeyEntry entry, PublicKey masterKey) {
        if (!entry.isSignedBy(masterKey)) {
            throw notSignedBy(entry.author(), masterKey);
        }
        Optional<KeyClaim> claim =
                entry instanceof SignedStatement signed ? signed.statement().newKey() : Optional.empty();
        if (claim.isPresent() && !claim.get().isFor(entry.author(), masterKey)) {
            throw new VerificationException(
                    Code.BAD_SIGNATURE,
                    "the possession signature of key " + claim.get().kid() + " is not for author " + entry.author()
                            + " and its master key");
        }
        return new Authenticated(entry, masterKey);
    }

    static VerificationException notSignedBy(AuthorId author, PublicKey masterKey) {
        return new VerificationException(
                Code.BAD_SIGNATURE,
                "the statement is not signed by the master key of author " + author + ", " + masterKey.fingerprint());
    }

    /** Only for the very entry that was checked. */
    @SuppressWarnings("ReferenceEquality")
    boolean covers(KeyEntry other, PublicKey key) {
        return entry == other && masterKey.equals(key);
    }
}
