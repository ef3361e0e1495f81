package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.Entry;
import java.time.Instant;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;

/**
 * An entry that waits for its place. Its signatures are already checked, unless it is a statement that the log holds.
 *
 * @param certifiedAt for a keyless pack, when its certificate was issued
 * @param masterKey for a statement, the key that its master signature was checked against
 * @param urgentAfter for a statement that was found to be {@linkplain Urgency urgent}: how many entries its author had then
 * @param outcome completed once the entry is published, or refused
 */
public record Submission(
        Entry entry,
        boolean mayBeUnregistered,
        Admission admission,
        Optional<Instant> certifiedAt,
        Optional<PublicKey> masterKey,
        OptionalLong urgentAfter,
        CompletableFuture<SequencedLeaf> outcome) {
    public Submission(
            Entry entry, boolean mayBeUnregistered, Admission admission, CompletableFuture<SequencedLeaf> outcome) {
        this(entry, mayBeUnregistered, admission, Optional.empty(), Optional.empty(), OptionalLong.empty(), outcome);
    }

    public Submission(Entry entry, boolean mayBeUnregistered, CompletableFuture<SequencedLeaf> outcome) {
        this(entry, mayBeUnregistered, Admission.ANY, outcome);
    }

    /** The same submission, now that its statement is known to be signed by this master key. */
    public Submission signedBy(PublicKey key) {
        return new Submission(entry, mayBeUnregistered, admission, certifiedAt, Optional.of(key), urgentAfter, outcome);
    }

    /** The same entry, for one try at the sequencer whose outcome the submitter does not see. */
    public Submission attempt(OptionalLong urgentAfterEntries) {
        return new Submission(
                entry,
                mayBeUnregistered,
                admission,
                certifiedAt,
                masterKey,
                urgentAfterEntries,
                new CompletableFuture<>());
    }
}
