package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.util.Optional;

/** Authors as of a tree size. One that has changed since is rebuilt from its entries. */
final class AuthorHistory extends RegistryAsOf {
    private final long size;

    AuthorHistory(Store store, long size) {
        super(store);
        this.size = size;
    }

    @Override
    public Optional<Author> author(AuthorId id) {
        return store.authors()
                .record(id)
                .flatMap(record -> record.lastIndex() < size
                        ? Optional.of(record)
                        : store.authors().load(id, size))
                .map(AuthorRecord::author);
    }
}
