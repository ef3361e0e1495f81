/** Quantities in words. It uses no other package, so that even the exceptions can use it. */
@NullMarked
package dev.ledgerwitness.proofs.internal.units;

import org.jspecify.annotations.NullMarked;
