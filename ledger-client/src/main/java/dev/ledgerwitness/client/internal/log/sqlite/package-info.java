/** The client's SQLite files, which several processes may use at once. */
@NullMarked
package dev.ledgerwitness.client.internal.log.sqlite;

import org.jspecify.annotations.NullMarked;
