package dev.ledgerwitness.proofs.entry;

import dev.ledgerwitness.proofs.crypto.Hash;

/** Points at a leaf, and commits to its bytes. */
public record LeafRef(long index, Hash leafHash) {}
