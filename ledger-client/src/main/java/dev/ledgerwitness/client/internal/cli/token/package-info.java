/** The {@code ledger verify-token} command. */
@NullMarked
package dev.ledgerwitness.client.internal.cli.token;

import org.jspecify.annotations.NullMarked;
