/** {@code ledger monitor} and {@code ledger evidence}. */
@NullMarked
package dev.ledgerwitness.client.internal.cli.monitor;

import org.jspecify.annotations.NullMarked;
