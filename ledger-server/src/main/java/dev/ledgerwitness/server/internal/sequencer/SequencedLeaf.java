package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.entry.Leaf;

/** An entry's leaf, and whether this submission is the one that made it. */
public record SequencedLeaf(Leaf leaf, boolean isNew) {}
