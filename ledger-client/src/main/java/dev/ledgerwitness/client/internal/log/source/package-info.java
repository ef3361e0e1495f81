/** Talks to a log or a mirror. Whatever is read here is hearsay until it is checked against a checkpoint. */
@NullMarked
package dev.ledgerwitness.client.internal.log.source;

import org.jspecify.annotations.NullMarked;
