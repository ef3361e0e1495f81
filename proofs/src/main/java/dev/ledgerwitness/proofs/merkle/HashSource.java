package dev.ledgerwitness.proofs.merkle;

import dev.ledgerwitness.proofs.crypto.Hash;

/** Somewhere that a tree's hashes are kept. */
@FunctionalInterface
public interface HashSource {
    /** The root of the complete subtree over the {@code 2^level} leaves from {@code index << level}. */
    Hash subtree(int level, long index);
}
