package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** Authors as of a tree size. One that has changed since is rebuilt from its entries, once. Keep it for one request. */
final class AuthorHistory extends RegistryAsOf {
    private final Map<AuthorId, Optional<AuthorRecord>> rebuilt = new ConcurrentHashMap<>();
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
                        : rebuilt.computeIfAbsent(id, absent -> store.authors().load(id, size)))
                .map(AuthorRecord::author);
    }
}
