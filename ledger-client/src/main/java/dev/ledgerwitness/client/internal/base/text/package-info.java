/** Durations and times as people write them, and keeping secrets out of messages. */
@NullMarked
package dev.ledgerwitness.client.internal.base.text;

import org.jspecify.annotations.NullMarked;
