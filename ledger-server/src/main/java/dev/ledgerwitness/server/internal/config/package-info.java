/** The server's settings: their names, defaults and forms, and the file and environment that they are read from. */
@NullMarked
package dev.ledgerwitness.server.internal.config;

import org.jspecify.annotations.NullMarked;
