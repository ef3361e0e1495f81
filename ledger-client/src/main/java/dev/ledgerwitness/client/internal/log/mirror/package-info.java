/** A copy of a log in the layout of {@code tlog-tiles}, which any static web server can serve. */
@NullMarked
package dev.ledgerwitness.client.internal.log.mirror;

import org.jspecify.annotations.NullMarked;
