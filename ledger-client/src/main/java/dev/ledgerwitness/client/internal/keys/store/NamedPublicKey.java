package dev.ledgerwitness.client.internal.keys.store;

import dev.ledgerwitness.proofs.crypto.PublicKey;

/** A public key, with an id that is a valid {@code kid}. */
public record NamedPublicKey(String id, PublicKey key) {}
