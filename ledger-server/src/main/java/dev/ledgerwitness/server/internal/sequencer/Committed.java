package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.server.internal.store.Head;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The head after a round, and the submitters who wait for it to be published. */
public record Committed(Head head, List<Waiter> waiters) {
    /** A submitter whose entry is on disk. */
    public record Waiter(Placed placed, CompletableFuture<Placed> outcome) {}
}
