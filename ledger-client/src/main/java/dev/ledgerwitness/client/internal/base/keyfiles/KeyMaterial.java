package dev.ledgerwitness.client.internal.base.keyfiles;

import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.util.Optional;
import java.util.function.Function;

/** What a key file turned out to hold. */
public sealed interface KeyMaterial {
    /** A private key in the clear. */
    record Private(SigningKey key) implements KeyMaterial {}

    /** A public key alone. */
    record Public(PublicKey key) implements KeyMaterial {}

    /** An encrypted private key, perhaps with its public half. {@code unlock} gives nothing for a wrong passphrase. */
    record Locked(Optional<PublicKey> publicKey, Function<String, Optional<SigningKey>> unlock)
            implements KeyMaterial {}

    /** What {@code ledger key claim} wrote. */
    record Claim(ClaimFile file) implements KeyMaterial {}

    /** 32 unlabelled bytes, read both ways. Any are a seed; one seed in 16 is a valid public key too. */
    record Bare(SigningKey asSeed, Optional<PublicKey> asPublic) implements KeyMaterial {}
}
