/** {@code ledger verify}, {@code explain} and {@code verify-token}. */
@NullMarked
package dev.ledgerwitness.client.internal.cli.verify;

import org.jspecify.annotations.NullMarked;
