/** The data directory apart from the database: its lock, the log's keys, and the guard beside them. */
@NullMarked
package dev.ledgerwitness.server.internal.data;

import org.jspecify.annotations.NullMarked;
