/** SHA-256 and Ed25519 as small immutable values. Bouncy Castle does the curve arithmetic. */
@NullMarked
package dev.ledgerwitness.proofs.crypto;

import org.jspecify.annotations.NullMarked;
