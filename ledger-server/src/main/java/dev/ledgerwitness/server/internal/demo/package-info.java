/** {@code ledger-server demo}: a temporary log, and a story that the real client plays on it. */
@NullMarked
package dev.ledgerwitness.server.internal.demo;

import org.jspecify.annotations.NullMarked;
