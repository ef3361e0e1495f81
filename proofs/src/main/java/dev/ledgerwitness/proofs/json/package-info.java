/** Canonical JSON: the bytes that get hashed and signed. */
@NullMarked
package dev.ledgerwitness.proofs.json;

import org.jspecify.annotations.NullMarked;
