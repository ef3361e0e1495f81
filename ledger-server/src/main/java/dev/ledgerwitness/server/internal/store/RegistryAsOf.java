package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.internal.registry.Withdrawn;
import java.util.Optional;

/** Authors as they once stood. Names and keys never change hands, so today's indexes find them. */
abstract class RegistryAsOf implements Registry {
    final Store store;

    RegistryAsOf(Store store) {
        this.store = store;
    }

    @Override
    public final Optional<Author> authorNamed(String name) {
        return store.authors().idNamed(name).flatMap(this::author);
    }

    @Override
    public final Optional<Author> ownerOf(Hash fingerprint) {
        return store.authors().idOwning(fingerprint).flatMap(this::author).filter(author -> author.hasKey(fingerprint));
    }

    @Override
    public final Optional<Withdrawn> withdrawal(AuthorId id, Hash manifest) {
        return author(id)
                .flatMap(Author::newestWithdrawal)
                .flatMap(newest -> store.authors()
                        .withdrawal(id, manifest)
                        .filter(first -> first.since().index()
                                <= newest.withdrawn().since().index()));
    }
}
