/** Who a request is from and how much it may do: bearer tokens, blocks, client addresses and rate limits. */
@NullMarked
package dev.ledgerwitness.server.internal.access;

import org.jspecify.annotations.NullMarked;
