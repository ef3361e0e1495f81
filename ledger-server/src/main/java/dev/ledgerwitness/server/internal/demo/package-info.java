/** The story that {@code ledger-server demo} tells: a temporary log, and the real client playing on it. */
@NullMarked
package dev.ledgerwitness.server.internal.demo;

import org.jspecify.annotations.NullMarked;
