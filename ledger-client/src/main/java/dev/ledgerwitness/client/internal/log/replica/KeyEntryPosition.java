package dev.ledgerwitness.client.internal.log.replica;

import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import java.time.Instant;
import java.util.Optional;

/** Where and when a key entry was logged. */
record KeyEntryPosition(LeafRef ref, Instant loggedAt) {
    /** What is wrong with {@code leaf}, if {@code previous} is the newest key entry before it. */
    static Optional<String> faultAfter(Optional<KeyEntryPosition> previous, Leaf leaf) {
        if (!leaf.prevKeyEntry().equals(previous.map(KeyEntryPosition::ref))) {
            return Optional.of("entry " + leaf.index() + " says that the newest key entry before it is "
                    + describe(leaf.prevKeyEntry()) + ", where the replica has "
                    + describe(previous.map(KeyEntryPosition::ref)));
        }
        return previous.filter(mark -> leaf.loggedAt().isBefore(mark.loggedAt))
                .map(mark -> "entry " + leaf.index() + " is dated before the key entry at " + mark.ref.index());
    }

    private static String describe(Optional<LeafRef> ref) {
        return ref.map(entry -> entry.index() + " (" + entry.leafHash().hex().substring(0, 8) + ")")
                .orElse("none");
    }
}
