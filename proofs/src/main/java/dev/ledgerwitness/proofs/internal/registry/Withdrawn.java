package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.entry.Reason;

/** When and why a pack was withdrawn. */
public record Withdrawn(Moment since, Reason reason) {}
