/** Managing keys: the store that holds them, and the statements that change an author. */
@NullMarked
package dev.ledgerwitness.client.internal.keys;

import org.jspecify.annotations.NullMarked;
