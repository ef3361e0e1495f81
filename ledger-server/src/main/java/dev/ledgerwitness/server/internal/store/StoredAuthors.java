package dev.ledgerwitness.server.internal.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.internal.registry.Withdrawn;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.function.Predicate;

/** Authors as committed, behind bounded caches. Thread-safe. */
public final class StoredAuthors implements Registry {
    private static final int CACHE_BYTES = 32 << 20;

    private final Tables database;
    private final LongFunction<Leaf> leaves;

    /** However long its history, an author fits: loading it again for each entry would cost the square of its length. */
    private final Cache<AuthorId, AuthorRecord> records = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(CACHE_BYTES)
            .weigher((AuthorId id, AuthorRecord record) -> (int) Math.min(record.weight(), CACHE_BYTES / 4))
            .build();

    private final Cache<Hash, AuthorId> owners =
            Caffeine.newBuilder().executor(Runnable::run).maximumSize(50_000).build();

    StoredAuthors(Tables database, LongFunction<Leaf> leaves) {
        this.leaves = leaves;
        this.database = database;
    }

    @Override
    public Optional<Author> author(AuthorId id) {
        return record(id).map(AuthorRecord::author);
    }

    @Override
    public Optional<Author> authorNamed(String name) {
        return idNamed(name).map(this::indexed);
    }

    @Override
    public Optional<Author> ownerOf(Hash fingerprint) {
        return idOwning(fingerprint).map(this::indexed);
    }

    @Override
    public Optional<Withdrawn> withdrawal(AuthorId author, Hash manifest) {
        byte[] prefix = Layout.withdrawals(author, manifest);
        List<Withdrawn> first = new ArrayList<>(1);
        database.scan(Table.AUTHORS, prefix, prefix, (key, value) -> !first.add(Layout.withdrawn(key, value)));
        return first.stream().findFirst();
    }

    Optional<AuthorId> idNamed(String name) {
        return id(Layout.name(name));
    }

    Optional<AuthorId> idOwning(Hash fingerprint) {
        return Optional.ofNullable(
                owners.get(fingerprint, key -> id(Layout.owner(key)).orElse(null)));
    }

    private Author indexed(AuthorId id) {
        return author(id).orElseThrow(() -> lacks(id));
    }

    public long entriesBy(AuthorId id) {
        return record(id).map(AuthorRecord::entries).orElse(0L);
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
        return Optional.ofNullable(
                records.get(id, key -> load(key, Long.MAX_VALUE).orElse(null)));
    }

    /** The author as of a tree size: its snapshot, unless that is too new, and then the entries since. */
    Optional<AuthorRecord> load(AuthorId id, long size) {
        // Read before the count, so that a pin which is committed between the two does not look like damage.
        boolean pinned = database.get(Table.AUTHORS, Layout.history(id, 0)).isPresent();
        if (count(id).isEmpty()) {
            if (pinned) {
                throw lacks(id);
            }
            return Optional.empty();
        }
        // The count is read after the snapshot, so a commit between the two only lengthens the replay.
        AuthorRecord snapshot = database.get(Table.AUTHORS, Layout.snapshot(id))
                .map(AuthorRecord::decode)
                .orElseThrow(() -> lacks(id));
        long entries = count(id).orElseThrow().entries();
        Optional<AuthorRecord> record = Optional.of(snapshot).filter(stored -> stored.lastIndex() < size);
        for (long ordinal = record.map(AuthorRecord::entries).orElse(0L); ordinal < entries; ordinal++) {
            long index = entry(id, ordinal).index();
            if (index >= size) {
                break;
            }
            record = Optional.of(replay(id, record, leaves.apply(index)));
        }
        return record;
    }

    private static AuthorRecord replay(AuthorId id, Optional<AuthorRecord> before, Leaf entry) {
        try {
            // A server admits only statements that it can apply, so none is skipped.
            Author author = KeyRules.replay(before.map(AuthorRecord::author), entry, false);
            if (author.id().equals(id)) {
                return AuthorRecord.after(before, entry, author);
            }
        } catch (FormatException | VerificationException e) {
            throw misfit(id, entry);
        }
        throw misfit(id, entry);
    }

    private static LedgerException misfit(AuthorId id, Leaf entry) {
        return Store.damaged(
                "entry " + entry.index() + " is not the statement that the history of author " + id + " lists");
    }

    /** How many entries an author has, and the index of the last. */
    record Count(long entries, long lastIndex) {}

    Optional<Count> count(AuthorId id) {
        return database.get(Table.AUTHORS, Layout.author(id))
                .map(value -> new Count(Layout.numbers(value, 2).getLong(), Layout.lastNumber(value)));
    }

    /** The place of the author's entry with this ordinal, counted from 0. */
    Moment entry(AuthorId id, long ordinal) {
        return database.get(Table.AUTHORS, Layout.history(id, ordinal))
                .map(Layout::moment)
                .orElseThrow(() -> lacks(id));
    }

    private static LedgerException lacks(AuthorId id) {
        return Store.damaged("the database lacks part of the history of author " + id);
    }

    void remember(AuthorRecord committed) {
        records.put(committed.author().id(), committed);
    }

    private Optional<AuthorId> id(byte[] key) {
        return database.get(Table.AUTHORS, key).map(value -> new AuthorId(Layout.lastNumber(value)));
    }
}
