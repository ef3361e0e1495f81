package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.time.Instant;

/** Signs with all of the log's keys. It may be slow, and it may fail, as a key in another device does. */
@FunctionalInterface
public interface CheckpointSigner {
    SignedCheckpoint sign(TreeHead tree, Instant time);
}
