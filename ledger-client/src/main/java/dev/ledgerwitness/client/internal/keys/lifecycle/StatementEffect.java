package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.util.List;
import java.util.Optional;

/**
 * What a statement does to its author.
 *
 * @param before absent for a pin
 */
public record StatementEffect(Statement statement, Optional<Author> before, Author after) {
    /** Applies the key rules, but not the signature checks. */
    static StatementEffect of(Registry registry, Statement statement, Moment at) {
        return new StatementEffect(
                statement,
                registry.author(statement.author()),
                KeyRules.applyWithoutSignatures(registry, statement, at));
    }

    /** The epochs that could sign some version before, and now can sign none. */
    public List<Epoch> emptiedEpochs() {
        return before.<List<Epoch>>map(Author::epochs).orElse(List.of()).stream()
                .filter(old -> !old.window().isEmpty()
                        && after.epoch(old.number()).window().isEmpty())
                .toList();
    }
}
