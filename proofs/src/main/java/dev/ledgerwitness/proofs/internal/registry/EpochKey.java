package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.Identity;
import java.util.Optional;

/** What signs in an epoch. The key rules know it only by its fingerprint. */
public sealed interface EpochKey {
    Hash fingerprint();

    /** As a statement has it in {@code public_key}. */
    String base64();

    default Optional<PublicKey> publicKey() {
        return this instanceof Ed25519 held ? Optional.of(held.key()) : Optional.empty();
    }

    default Optional<Identity> identity() {
        return this instanceof Delegated held ? Optional.of(held.to()) : Optional.empty();
    }

    /** From a pin or a rotation. */
    record Ed25519(PublicKey key) implements EpochKey {
        @Override
        public Hash fingerprint() {
            return key.fingerprint();
        }

        @Override
        public String base64() {
            return key.base64();
        }
    }

    /** From a delegation. */
    record Delegated(Identity to) implements EpochKey {
        @Override
        public Hash fingerprint() {
            return to.fingerprint();
        }

        @Override
        public String base64() {
            return to.base64();
        }
    }
}
