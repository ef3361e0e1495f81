/** What every command shares: its surroundings, its output, and the one table of exit codes. */
@NullMarked
package dev.ledgerwitness.client.internal.base.command;

import org.jspecify.annotations.NullMarked;
