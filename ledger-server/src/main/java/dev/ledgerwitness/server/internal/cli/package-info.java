/** The {@code ledger-server} command. */
@NullMarked
package dev.ledgerwitness.server.internal.cli;

import org.jspecify.annotations.NullMarked;
