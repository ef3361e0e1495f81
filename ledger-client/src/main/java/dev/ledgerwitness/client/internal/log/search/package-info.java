/** Searches a log's anchors, and proves each hit. */
@NullMarked
package dev.ledgerwitness.client.internal.log.search;

import org.jspecify.annotations.NullMarked;
