/** The client's SQLite files, which several processes may use at once. */
@NullMarked
package dev.ledgerwitness.client.internal.store;

import org.jspecify.annotations.NullMarked;
