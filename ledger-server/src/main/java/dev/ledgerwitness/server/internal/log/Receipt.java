package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.note.ProofFile;

/** An entry that is on disk and under a published checkpoint. A repeat has the first leaf, and is not new. */
public record Receipt(Leaf leaf, boolean isNew, ProofFile proof) {}
