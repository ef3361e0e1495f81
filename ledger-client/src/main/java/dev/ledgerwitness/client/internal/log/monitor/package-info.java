/**
 * Follows a log from its tiles, and reports what it must not have done.
 *
 * <p>Three rules shape the package. Nothing is believed until {@code VerifiedTree} has tied it to a signed root.
 * Progress and the events that it gave rise to are saved in one transaction, and events are delivered from there. And
 * what the log signed is a <i>fault</i>, kept for good, while what is merely seen is a <i>condition</i> that may pass.
 */
@NullMarked
package dev.ledgerwitness.client.internal.log.monitor;

import org.jspecify.annotations.NullMarked;
