/**
 * Signed tree heads and trust in them, by the C2SP specifications {@code signed-note}, {@code tlog-checkpoint},
 * {@code tlog-cosignature}, {@code tlog-policy} and {@code tlog-proof}.
 *
 * <p>A {@link dev.ledgerwitness.proofs.note.SignedCheckpoint} is only parsed. A policy turns it into a
 * {@link dev.ledgerwitness.proofs.note.VerifiedCheckpoint}, which alone checks proofs.
 */
@NullMarked
package dev.ledgerwitness.proofs.note;

import org.jspecify.annotations.NullMarked;
