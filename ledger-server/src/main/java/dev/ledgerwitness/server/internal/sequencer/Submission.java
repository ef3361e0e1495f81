package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.entry.Entry;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/**
 * An entry that waits for its place. Its signatures are already checked, unless it is a statement that the log holds.
 *
 * @param urgentAfter for a statement that was found to be {@linkplain Urgency urgent}: how many entries its author had then
 * @param outcome completed once the entry is published, or refused
 */
public record Submission(
        Entry entry,
        boolean mayBeUnregistered,
        Admission admission,
        OptionalLong urgentAfter,
        CompletableFuture<SequencedLeaf> outcome) {
    public Submission(
            Entry entry, boolean mayBeUnregistered, Admission admission, CompletableFuture<SequencedLeaf> outcome) {
        this(entry, mayBeUnregistered, admission, OptionalLong.empty(), outcome);
    }

    public Submission(Entry entry, boolean mayBeUnregistered, CompletableFuture<SequencedLeaf> outcome) {
        this(entry, mayBeUnregistered, Admission.ANY, outcome);
    }

    /** The same entry, for one try at the sequencer whose outcome the submitter does not see. */
    public Submission attempt(OptionalLong urgentAfterEntries) {
        return new Submission(entry, mayBeUnregistered, admission, urgentAfterEntries, new CompletableFuture<>());
    }
}
