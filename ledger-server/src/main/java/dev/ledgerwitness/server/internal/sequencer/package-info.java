/** Gives entries their order and time, and commits them in rounds, on one thread. */
@NullMarked
package dev.ledgerwitness.server.internal.sequencer;

import org.jspecify.annotations.NullMarked;
