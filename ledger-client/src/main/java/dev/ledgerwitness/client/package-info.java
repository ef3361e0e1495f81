/**
 * The client's public API: {@link dev.ledgerwitness.client.LedgerClient} anchors, syncs and verifies. Packages named
 * {@code internal} may change in any release.
 */
@NullMarked
package dev.ledgerwitness.client;

import org.jspecify.annotations.NullMarked;
