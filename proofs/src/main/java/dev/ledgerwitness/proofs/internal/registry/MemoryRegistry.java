package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Authors in memory, alone or as changes over another registry that are not yet saved to it. Not thread-safe. */
public final class MemoryRegistry implements Registry {
    private final Optional<Registry> base;
    private final Map<AuthorId, Author> authors = new LinkedHashMap<>();
    private final Map<String, AuthorId> names = new HashMap<>();
    private final Map<Hash, AuthorId> owners = new HashMap<>();
    private final Map<Pack, Withdrawn> withdrawals = new HashMap<>();

    private record Pack(AuthorId author, Hash manifest) {}

    public MemoryRegistry() {
        this.base = Optional.empty();
    }

    public MemoryRegistry(Registry base) {
        this.base = Optional.of(base);
    }

    /** An author that is here already must be given in a later state, and no withdrawal may be passed over. */
    public void put(Author author) {
        Optional<Author> earlier = author(author.id());
        authors.put(author.id(), author);
        author.name().ifPresent(name -> names.put(name, author.id()));
        author.fingerprintsSince(earlier).forEach(fingerprint -> owners.put(fingerprint, author.id()));
        author.withdrawalSince(earlier)
                .ifPresent(withdrawal -> withdrawal
                        .manifests()
                        .forEach(manifest ->
                                withdrawals.putIfAbsent(new Pack(author.id(), manifest), withdrawal.withdrawn())));
    }

    /** The authors that were put here, in the order that they first were. */
    public Collection<Author> authors() {
        return Collections.unmodifiableCollection(authors.values());
    }

    @Override
    public Optional<Author> author(AuthorId id) {
        return Optional.ofNullable(authors.get(id)).or(() -> base.flatMap(saved -> saved.author(id)));
    }

    @Override
    public Optional<Author> authorNamed(String name) {
        return newest(names.get(name), saved -> saved.authorNamed(name));
    }

    @Override
    public Optional<Author> ownerOf(Hash fingerprint) {
        return newest(owners.get(fingerprint), saved -> saved.ownerOf(fingerprint));
    }

    @Override
    public Optional<Withdrawn> withdrawal(AuthorId author, Hash manifest) {
        return base.flatMap(saved -> saved.withdrawal(author, manifest))
                .or(() -> Optional.ofNullable(withdrawals.get(new Pack(author, manifest))));
    }

    /** An author never loses a name or a key, so the base still finds one that has changed here. */
    private Optional<Author> newest(@Nullable AuthorId id, Function<Registry, Optional<Author>> lookUp) {
        return id != null ? author(id) : base.flatMap(lookUp).map(saved -> authors.getOrDefault(saved.id(), saved));
    }
}
