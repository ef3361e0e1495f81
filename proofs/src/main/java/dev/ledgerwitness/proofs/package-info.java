/**
 * The failures that every part of Ledger Witness reports: a {@link dev.ledgerwitness.proofs.LedgerException} with a
 * stable {@link dev.ledgerwitness.proofs.Code}.
 *
 * <p>Nothing in this module does I/O, reads a clock or starts a thread.
 */
@NullMarked
package dev.ledgerwitness.proofs;

import org.jspecify.annotations.NullMarked;
