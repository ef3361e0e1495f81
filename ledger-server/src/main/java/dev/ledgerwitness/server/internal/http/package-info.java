/**
 * The HTTP interface. A handler runs on an event loop: it parses, calls the log, and returns a reply or throws. What
 * could block for long goes to a bounded pool, and what could take much memory is counted against a budget.
 */
@NullMarked
package dev.ledgerwitness.server.internal.http;

import org.jspecify.annotations.NullMarked;
