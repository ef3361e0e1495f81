/** A node of a cluster with its threads and files, and what the {@code cluster} commands do. */
@NullMarked
package dev.ledgerwitness.server.internal.cluster;

import org.jspecify.annotations.NullMarked;
