/**
 * The key rules, which exist only here. {@link dev.ledgerwitness.proofs.internal.registry.KeyRules} takes an author's
 * state and an entry to the next state; {@link dev.ledgerwitness.proofs.internal.registry.KeyJudge} says whether a key
 * was good at a moment. The server, the replica, the monitor and registry files all call them.
 *
 * <p>Not public API: an author's state will gain members as the log gains entry types.
 */
@NullMarked
package dev.ledgerwitness.proofs.internal.registry;

import org.jspecify.annotations.NullMarked;
