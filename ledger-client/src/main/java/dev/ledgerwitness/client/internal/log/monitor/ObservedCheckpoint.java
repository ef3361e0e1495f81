package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.time.Instant;

/**
 * A checkpoint that the log signed, and where it was seen.
 *
 * @param source names the place in keys and file names
 * @param label names the checkpoint for people
 */
record ObservedCheckpoint(String source, String label, VerifiedCheckpoint checkpoint, Instant since) {}
