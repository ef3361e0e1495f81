package dev.ledgerwitness.client.internal.lifecycle;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.util.Optional;

/**
 * What a statement is built on.
 *
 * @param state absent for a new author, and on a machine that has no replica
 * @param sequence overrides the one that follows from the state
 */
public record Basis(
        String origin,
        AuthorId author,
        PublicKey masterKey,
        Optional<Author> state,
        Optional<Integer> sequence,
        Present present) {
    /** Looks the author up, and checks that {@code masterKey}, if it is given, is that author's. */
    static Basis of(
            Registry registry,
            String origin,
            String idOrName,
            Change change,
            Optional<PublicKey> masterKey,
            Present present) {
        if (change instanceof Change.Pin) {
            AuthorId id = AuthorId.parse(idOrName);
            return new Basis(origin, id, masterKey.orElseThrow(), registry.author(id), Optional.empty(), present);
        }
        Author author = Authors.require(registry, idOrName);
        masterKey.ifPresent(key -> Authors.requireMaster(author, key));
        return new Basis(origin, author.id(), author.masterKey(), Optional.of(author), Optional.empty(), present);
    }

    Basis withSequence(int number) {
        return new Basis(origin, author, masterKey, state, Optional.of(number), present);
    }

    int nextSequence() {
        return sequence.or(() -> state.map(known -> known.sequence() + 1)).orElseThrow(() -> unknown("--sequence"));
    }

    /** The author's state, where the statement needs a fact that {@code option} would otherwise have given. */
    Author stateOr(String option) {
        return state.orElseThrow(() -> unknown(option));
    }

    private LedgerException unknown(String option) {
        return new LedgerException(
                Code.BAD_USAGE,
                "with no replica at hand this statement needs " + option + "; on a machine that reaches the log,"
                        + " ledger registry show --author " + author + " gives the value");
    }
}
