/** Verifying packs and live tokens. */
@NullMarked
package dev.ledgerwitness.client.internal.verify;

import org.jspecify.annotations.NullMarked;
