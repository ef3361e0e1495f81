/** Signing a pack, and anchoring it in a log. */
@NullMarked
package dev.ledgerwitness.client.internal.sign;

import org.jspecify.annotations.NullMarked;
