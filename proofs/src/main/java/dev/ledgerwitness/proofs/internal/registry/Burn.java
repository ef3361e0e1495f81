package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.entry.AuthorId;
import java.time.Instant;
import java.util.Optional;

/**
 * An author's word, in the log, that its master key was stolen. The thief can pin authors of its own under that key, so
 * the key stops standing for any other author that took it later.
 *
 * @param index the first entry that said so
 * @param after the earliest time from which one said that the thief had the key
 * @param firstGeneration the oldest of the author's master keys that it burns
 * @param lastGeneration the newest
 */
public record Burn(AuthorId by, long index, Optional<Instant> after, int firstGeneration, int lastGeneration) {
    Burn merge(Burn later) {
        return new Burn(by, index, Moment.earlier(after, later.after), firstGeneration, lastGeneration);
    }

    /** Whether this reaches an author that took the key at that moment, and was not the first to. */
    public boolean reaches(AuthorId author, Moment taken) {
        return !author.equals(by) && (taken.index() > index || taken.hasReached(after));
    }

    /** Why the key no longer stands for an author that this reaches. */
    public String explain(Author author) {
        return "author " + by + " reported the master key of " + author.label() + " stolen, in entry " + index
                + ", and this author took the key too late to be told from a thief's. If you know the author to be genuine, name it with --author alone";
    }
}
