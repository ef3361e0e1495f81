/**
 * Changes to an author's keys: from what a person asks for, through a statement and the key rules, to a log or a
 * registry file. Nothing is signed or written before the rules have accepted it, where the author's state is at hand.
 */
@NullMarked
package dev.ledgerwitness.client.internal.keys.lifecycle;

import org.jspecify.annotations.NullMarked;
