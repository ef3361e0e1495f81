package dev.ledgerwitness.server.internal.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.util.Optional;
import java.util.function.Predicate;

/** Authors as committed, behind bounded caches. Thread-safe. */
public final class StoredAuthors implements Registry {
    private final RocksDatabase database;
    private final Cache<AuthorId, AuthorRecord> records = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(32 << 20)
            .weigher((AuthorId id, AuthorRecord record) -> record.weight())
            .build();
    private final Cache<Hash, AuthorId> owners =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(50_000).build();

    StoredAuthors(RocksDatabase database) {
        this.database = database;
    }

    @Override
    public Optional<Author> author(AuthorId id) {
        return record(id).map(AuthorRecord::author);
    }

    @Override
    public Optional<Author> authorNamed(String name) {
        return id(Layout.name(name)).flatMap(this::author);
    }

    @Override
    public Optional<Author> ownerOf(Hash fingerprint) {
        return Optional.ofNullable(
                        owners.get(fingerprint, key -> id(Layout.owner(key)).orElse(null)))
                .flatMap(this::author);
    }

    /** Visits ids in order from {@code first}, while the visitor returns true. */
    public void scanIds(AuthorId first, Predicate<AuthorId> visitor) {
        database.scan(
                Table.AUTHORS,
                Layout.AUTHOR_STATES,
                Layout.author(first),
                (key, value) -> visitor.test(new AuthorId(Layout.lastNumber(key))));
    }

    /** A load and {@link #remember} exclude each other, so a slow reader cannot put an old state back. */
    Optional<AuthorRecord> record(AuthorId id) {
        return Optional.ofNullable(records.get(
                id,
                key -> database.get(Table.AUTHORS, Layout.author(key))
                        .map(AuthorRecord::decode)
                        .orElse(null)));
    }

    /** The place of the author's entry with this ordinal, counted from 0. */
    Moment entry(AuthorId id, long ordinal) {
        return database.get(Table.AUTHORS, Layout.history(id, ordinal))
                .map(Layout::moment)
                .orElseThrow(() -> Store.damaged("the database lacks part of the history of author " + id));
    }

    void remember(AuthorRecord committed) {
        records.put(committed.author().id(), committed);
    }

    private Optional<AuthorId> id(byte[] key) {
        return database.get(Table.AUTHORS, key).map(value -> new AuthorId(Layout.lastNumber(value)));
    }
}
