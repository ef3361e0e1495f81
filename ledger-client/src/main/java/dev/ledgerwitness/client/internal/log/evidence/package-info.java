/**
 * Files that let anyone check, offline and with only the policy, that a log misbehaved.
 *
 * <p>A file is a JSON object whose {@code format} is {@code ledger-witness/evidence/v1}. It holds signed material, in
 * no particular order, and makes no claim that a reader relies on:
 *
 * <ul>
 *   <li>{@code checkpoints}: signed notes;
 *   <li>{@code proofs}: {@code tlog-proof} files whose {@code extra} line is the leaf;
 *   <li>{@code paths}: inclusion proofs of a bare leaf hash, for a log that withholds the leaf;
 *   <li>{@code key_entries}: leaves in base64, which count once a proven leaf's {@code prev_key_entry} chain reaches them;
 *   <li>{@code detail}: the writer's own words.
 * </ul>
 */
@NullMarked
package dev.ledgerwitness.client.internal.log.evidence;

import org.jspecify.annotations.NullMarked;
