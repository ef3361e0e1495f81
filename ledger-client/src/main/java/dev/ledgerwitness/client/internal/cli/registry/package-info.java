/** The {@code ledger registry} commands. */
@NullMarked
package dev.ledgerwitness.client.internal.cli.registry;

import org.jspecify.annotations.NullMarked;
