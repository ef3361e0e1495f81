/** Following a log: reading it, keeping a replica of its key registry, and auditing it. */
@NullMarked
package dev.ledgerwitness.client.internal.log;

import org.jspecify.annotations.NullMarked;
