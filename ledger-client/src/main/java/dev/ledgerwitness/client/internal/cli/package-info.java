/** The {@code ledger} command. */
@NullMarked
package dev.ledgerwitness.client.internal.cli;

import org.jspecify.annotations.NullMarked;
