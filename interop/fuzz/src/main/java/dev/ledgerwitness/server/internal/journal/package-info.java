/** A fuzz target, in the package of the parsers that it calls because they are not public. */
@NullMarked
package dev.ledgerwitness.server.internal.journal;

import org.jspecify.annotations.NullMarked;
