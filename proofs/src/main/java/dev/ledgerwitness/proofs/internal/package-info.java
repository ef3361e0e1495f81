/** Encodings that the modules share. Not public API. */
@NullMarked
package dev.ledgerwitness.proofs.internal;

import org.jspecify.annotations.NullMarked;
