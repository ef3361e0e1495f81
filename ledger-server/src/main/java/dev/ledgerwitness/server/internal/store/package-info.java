/**
 * The log in RocksDB. {@link dev.ledgerwitness.server.internal.store.Layout} is the stored format.
 *
 * <p>Everything but an author's newest state only grows, so a reader that keeps below a tree size needs no snapshot.
 */
@NullMarked
package dev.ledgerwitness.server.internal.store;

import org.jspecify.annotations.NullMarked;
