/** The keys under {@code $LEDGER_HOME/keys}, by name, and the claims by which a key joins an author. */
@NullMarked
package dev.ledgerwitness.client.internal.keys.store;

import org.jspecify.annotations.NullMarked;
