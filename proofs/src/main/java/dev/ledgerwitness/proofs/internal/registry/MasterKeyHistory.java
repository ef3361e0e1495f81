package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.entry.AuthorId;
import java.util.List;
import java.util.Optional;

/** What a log says of one master key, under which any number of authors may be pinned. */
public record MasterKeyHistory(AuthorId firstAuthor, List<Burn> burns) {
    public MasterKeyHistory {
        burns = List.copyOf(burns);
    }

    /**
     * The burn by which the key no longer stands for one of its authors. The first author is exempt, or the thief could
     * turn this rule on the owner.
     */
    public Optional<Burn> burnAgainst(Author author) {
        return burns.stream()
                .filter(burn -> !author.id().equals(firstAuthor) && burn.reaches(author.id(), author.pinned()))
                .findFirst();
    }
}
