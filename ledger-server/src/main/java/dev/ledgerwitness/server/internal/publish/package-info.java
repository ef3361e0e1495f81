/** Takes a committed checkpoint to its readers: through the guard, then through the quorum of outside witnesses. */
@NullMarked
package dev.ledgerwitness.server.internal.publish;

import org.jspecify.annotations.NullMarked;
