/** {@code ledger sign}, {@code resign} and {@code anchor}. */
@NullMarked
package dev.ledgerwitness.client.internal.cli.sign;

import org.jspecify.annotations.NullMarked;
