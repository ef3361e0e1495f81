/** A strict JSON tree over Jackson's parser, whose accessors name the member at fault. Not public API. */
@NullMarked
package dev.ledgerwitness.proofs.internal.json;

import org.jspecify.annotations.NullMarked;
