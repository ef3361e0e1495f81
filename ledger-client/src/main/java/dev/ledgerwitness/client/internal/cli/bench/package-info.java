/** The {@code ledger bench} command. */
@NullMarked
package dev.ledgerwitness.client.internal.cli.bench;

import org.jspecify.annotations.NullMarked;
