/** The {@code ledger key} commands. */
@NullMarked
package dev.ledgerwitness.client.internal.cli.key;

import org.jspecify.annotations.NullMarked;
