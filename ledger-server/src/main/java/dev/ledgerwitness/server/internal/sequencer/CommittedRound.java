package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/**
 * The head after a round, and the submitters who wait for it to be published.
 *
 * @param followed whether another node wrote the round, and so asks the witnesses for it
 */
public record CommittedRound(DatedCheckpoint head, List<Waiter> waiters, boolean followed) {
    /** A submitter whose entry is on disk. */
    public record Waiter(SequencedLeaf placed, CompletableFuture<SequencedLeaf> outcome) {}
}
