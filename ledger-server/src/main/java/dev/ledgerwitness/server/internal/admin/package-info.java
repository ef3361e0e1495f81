/** The commands that make, check, copy and re-key a log. */
@NullMarked
package dev.ledgerwitness.server.internal.admin;

import org.jspecify.annotations.NullMarked;
