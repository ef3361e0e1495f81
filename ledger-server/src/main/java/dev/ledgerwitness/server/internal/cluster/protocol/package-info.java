/** How a node follows, takes over and writes. It starts no thread and opens no file or socket itself, so the same code
 * runs in a seeded simulation. */
@NullMarked
package dev.ledgerwitness.server.internal.cluster.protocol;

import org.jspecify.annotations.NullMarked;
