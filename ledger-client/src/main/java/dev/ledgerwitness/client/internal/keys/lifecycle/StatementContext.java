package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.util.Optional;

/**
 * What a statement is built on.
 *
 * @param state absent for a new author, and on a machine that has no replica
 * @param sequence overrides the one that follows from the state
 */
public record StatementContext(
        String origin,
        AuthorId author,
        PublicKey masterKey,
        Optional<Author> state,
        Optional<Integer> sequence,
        ReconciledTime present) {
    /** Looks the author up, and checks that {@code masterKey}, if it is given, is that author's or its successor. */
    static StatementContext of(
            Registry registry,
            String origin,
            String idOrName,
            KeyChange change,
            Optional<PublicKey> masterKey,
            ReconciledTime present) {
        if (change instanceof KeyChange.Pin) {
            AuthorId id = AuthorId.parse(idOrName);
            return new StatementContext(
                    origin, id, masterKey.orElseThrow(), registry.author(id), Optional.empty(), present);
        }
        Author author = AuthorLookup.require(registry, idOrName);
        if (change instanceof KeyChange.Succeed) {
            return new StatementContext(
                    origin, author.id(), masterKey.orElseThrow(), Optional.of(author), Optional.empty(), present);
        }
        boolean stolen = change instanceof KeyChange.Close close && close.reason() == Reason.COMPROMISED;
        masterKey.ifPresent(key -> AuthorLookup.requireMaster(author, key, stolen));
        return new StatementContext(
                origin, author.id(), author.masterKey(), Optional.of(author), Optional.empty(), present);
    }

    StatementContext withSequence(int number) {
        return new StatementContext(origin, author, masterKey, state, Optional.of(number), present);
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
