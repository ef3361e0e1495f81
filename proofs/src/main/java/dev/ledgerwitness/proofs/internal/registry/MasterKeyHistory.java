package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.entry.AuthorId;
import java.util.List;
import java.util.Optional;

/** What a log says of one master key, which any number of authors may have taken. */
public record MasterKeyHistory(AuthorId firstAuthor, List<Burn> burns) {
    public MasterKeyHistory {
        burns = List.copyOf(burns);
    }

    /**
     * The burn by which the key no longer stands for one of its authors. The first author is exempt, or the thief could
     * turn this rule on the owner. It is not once it has made a late recovery, by which the thief may have taken it over.
     */
    public Optional<Burn> burnAgainst(AuthorId author, MasterKey key) {
        if (author.equals(firstAuthor) && key.lateRecovery().isEmpty()) {
            return Optional.empty();
        }
        return burns.stream().filter(burn -> burn.reaches(author, key.taken())).findFirst();
    }
}
