/** What every other package builds on. It knows nothing of packs, authors or logs, and the server uses it too. */
@NullMarked
package dev.ledgerwitness.client.internal.base;

import org.jspecify.annotations.NullMarked;
