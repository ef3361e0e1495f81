/** {@code ledger init}, {@code sync} and {@code search}, and the configured log that other commands open. */
@NullMarked
package dev.ledgerwitness.client.internal.cli.log;

import org.jspecify.annotations.NullMarked;
