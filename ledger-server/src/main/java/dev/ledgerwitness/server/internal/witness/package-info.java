/** This server as a {@code tlog-witness} for other logs. It shares nothing with its own log but the witness keys. */
@NullMarked
package dev.ledgerwitness.server.internal.witness;

import org.jspecify.annotations.NullMarked;
