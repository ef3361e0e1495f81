package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.base.LruMap;
import dev.ledgerwitness.client.internal.log.sqlite.AuthorTable;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.internal.registry.Withdrawn;
import java.util.Map;
import java.util.Optional;

/** The saved authors, with the owners of recent keys in memory, since every anchor asks for one. */
final class CachedAuthors implements Registry {
    private static final int CACHED_KEYS = 16_384;

    private final AuthorTable table;
    private final Map<Hash, Optional<AuthorId>> owners = new LruMap<>(CACHED_KEYS);

    /** An author is held once, however many of its keys are in use. */
    private final Map<AuthorId, Optional<Author>> authors = new LruMap<>(CACHED_KEYS);

    CachedAuthors(AuthorTable table) {
        this.table = table;
    }

    void put(Leaf entry, Author author) {
        table.put(entry, author).forEach(key -> owners.put(key, Optional.of(author.id())));
        authors.put(author.id(), Optional.of(author));
    }

    @Override
    public Optional<Author> author(AuthorId id) {
        return authors.computeIfAbsent(id, table::author);
    }

    @Override
    public Optional<Author> authorNamed(String name) {
        return table.authorNamed(name);
    }

    @Override
    public Optional<Author> ownerOf(Hash fingerprint) {
        return owners.computeIfAbsent(fingerprint, this::loadOwner).flatMap(this::author);
    }

    @Override
    public Optional<Withdrawn> withdrawal(AuthorId author, Hash manifest) {
        return table.withdrawal(author, manifest);
    }

    private Optional<AuthorId> loadOwner(Hash fingerprint) {
        Optional<Author> owner = table.ownerOf(fingerprint);
        owner.ifPresent(author -> authors.put(author.id(), owner));
        return owner.map(Author::id);
    }
}
