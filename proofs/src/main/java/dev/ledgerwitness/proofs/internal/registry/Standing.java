package dev.ledgerwitness.proofs.internal.registry;

import java.time.Instant;
import java.util.Optional;

/** How a key that passed the rules stands. */
public sealed interface Standing {
    /** No author has the key, so the rules have nothing to say of it. */
    record Unregistered() implements Standing {}

    /**
     * The key was good for its author.
     *
     * @param graceEnd present if the epoch was deprecated at that moment, which deserves a warning
     */
    record Good(Author author, Epoch epoch, Optional<Instant> graceEnd) implements Standing {}
}
