package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.base.keyfiles.ClaimFile;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.client.internal.keys.store.NamedKey;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import java.time.Instant;
import java.util.Optional;

/** The key that a pin or a rotation adds. Its consent names the author and the master key, so it is made last. */
@FunctionalInterface
public interface NewKey {
    KeyClaim claim(AuthorId author, PublicKey masterKey);

    static NewKey held(SigningKey key, String kid, Optional<Instant> expiresAt) {
        return (author, masterKey) -> KeyClaim.sign(key, kid, expiresAt, author, masterKey);
    }

    /** From a private key, or from the claim that its holder made elsewhere. The kid defaults to the key's id. */
    static NewKey from(KeyStore keys, String ref, Optional<String> kid, Optional<Instant> expiresAt) {
        Optional<ClaimFile> file = keys.claim(ref);
        if (file.isEmpty()) {
            NamedKey named = keys.signingKey(ref);
            return held(named.key(), kid.orElse(named.id()), expiresAt);
        }
        return (author, masterKey) -> {
            KeyClaim claim = file.get().claimFor(author, masterKey);
            return new KeyClaim(
                    kid.orElse(claim.kid()), claim.publicKey(), claim.possession(), expiresAt.or(claim::expiresAt));
        };
    }

    /** For a registry file, which keeps neither a kid nor a possession signature. No log accepts it. */
    static NewKey unproven(PublicKey key) {
        Signature none = Signature.fromBytes(new byte[Signature.LENGTH]);
        return (author, masterKey) -> new KeyClaim(key.fingerprint().hex(), key, none, Optional.empty());
    }
}
