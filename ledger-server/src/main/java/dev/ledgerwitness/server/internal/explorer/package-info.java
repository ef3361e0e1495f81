/** Serves the explorer page, whose files are this package's resources. */
@NullMarked
package dev.ledgerwitness.server.internal.explorer;

import org.jspecify.annotations.NullMarked;
