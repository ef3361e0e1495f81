/** The log as the rest of the server sees it: {@link dev.ledgerwitness.server.internal.log.Ledger}. */
@NullMarked
package dev.ledgerwitness.server.internal.log;

import org.jspecify.annotations.NullMarked;
