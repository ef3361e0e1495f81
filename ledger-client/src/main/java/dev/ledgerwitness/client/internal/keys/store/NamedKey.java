package dev.ledgerwitness.client.internal.keys.store;

import dev.ledgerwitness.proofs.crypto.SigningKey;

/** A private key, with an id that is a valid {@code kid}. */
public record NamedKey(String id, SigningKey key) {}
