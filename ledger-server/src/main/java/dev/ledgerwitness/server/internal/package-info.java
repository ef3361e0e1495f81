/** The server as a whole: a log, a witness and their HTTP interface. Nothing below this package is public API. */
@NullMarked
package dev.ledgerwitness.server.internal;

import org.jspecify.annotations.NullMarked;
