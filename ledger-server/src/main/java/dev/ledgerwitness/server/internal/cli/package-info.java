/** The {@code ledger-server} command, with all of its subcommands. */
@NullMarked
package dev.ledgerwitness.server.internal.cli;

import org.jspecify.annotations.NullMarked;
