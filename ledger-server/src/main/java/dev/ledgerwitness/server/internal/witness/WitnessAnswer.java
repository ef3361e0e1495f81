package dev.ledgerwitness.server.internal.witness;

import dev.ledgerwitness.proofs.note.NoteSignature;
import java.util.List;

/** How a witness answers {@code add-checkpoint}. */
public sealed interface WitnessAnswer {
    /** The checkpoint is on disk as the latest, and these lines say so. */
    record Cosigned(List<NoteSignature> lines, boolean grew) implements WitnessAnswer {}

    /** The request did not start from the latest size cosigned, which is this. */
    record Conflict(long size) implements WitnessAnswer {}

    /** The origin is not one that this witness serves. */
    record UnknownLog(String message) implements WitnessAnswer {}

    /** No trusted key signed the checkpoint, or a line that names one does not verify. */
    record NotSigned(String message) implements WitnessAnswer {}

    /** The log signed the checkpoint, but it is not shown to extend the latest one. */
    record Inconsistent(String message) implements WitnessAnswer {}
}
