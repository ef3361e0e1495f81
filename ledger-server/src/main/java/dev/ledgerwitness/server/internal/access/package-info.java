/** Who a request is from and how much it may do: bearer tokens, client addresses and rate limits. */
@NullMarked
package dev.ledgerwitness.server.internal.access;

import org.jspecify.annotations.NullMarked;
