package dev.ledgerwitness.proofs.entry;

/** The body of a leaf. */
public sealed interface Entry permits Anchor, KeyEntry {
    /** The leaf's {@code type}. */
    String type();
}
