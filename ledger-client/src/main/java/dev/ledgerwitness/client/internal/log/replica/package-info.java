/**
 * The local copy of a log's key registry. It holds key entries only, and knows that it has them all because the last
 * leaf under a checkpoint points at the newest, and each at the one before.
 */
@NullMarked
package dev.ledgerwitness.client.internal.log.replica;

import org.jspecify.annotations.NullMarked;
