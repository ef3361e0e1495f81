package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.entry.Entry;
import java.util.concurrent.CompletableFuture;

/**
 * An entry that waits for its place. Its signatures are already checked, unless it is a statement that the log holds.
 *
 * @param outcome completed once the entry is published, or refused
 */
public record Submission(Entry entry, boolean mayBeUnregistered, Admission admission, CompletableFuture<SequencedLeaf> outcome) {
    public Submission(Entry entry, boolean mayBeUnregistered, CompletableFuture<SequencedLeaf> outcome) {
        this(entry, mayBeUnregistered, Admission.ANY, outcome);
    }
}
