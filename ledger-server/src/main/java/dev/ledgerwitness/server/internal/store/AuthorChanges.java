package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.AuthorCodec;
import dev.ledgerwitness.proofs.internal.registry.MemoryRegistry;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Changes to authors on their way into the store, seen together with what is committed. Not thread-safe. */
final class AuthorChanges {
    private final StoredAuthors committed;
    private final MemoryRegistry registry;
    private final Map<AuthorId, AuthorRecord> changed = new HashMap<>();
    private final Map<AuthorId, AuthorRecord> snapshots = new HashMap<>();
    private final Map<AuthorId, List<Moment>> moments = new HashMap<>();
    private final List<Row> indexRows = new ArrayList<>();

    AuthorChanges(StoredAuthors committed) {
        this.committed = committed;
        this.registry = new MemoryRegistry(committed);
    }

    Registry registry() {
        return registry;
    }

    /** Records the state in which a key entry leaves its author. */
    void add(Leaf entry, Author author) {
        Optional<AuthorRecord> before = record(author.id());
        AuthorRecord record = AuthorRecord.after(before, entry, author);
        indexRows.addAll(record.indexRows(before, entry));
        changed.put(author.id(), record);
        if (AuthorCodec.entriesInSnapshot(record.entries()) == record.entries()) {
            snapshots.put(author.id(), record);
        }
        moments.computeIfAbsent(author.id(), id -> new ArrayList<>()).add(Moment.of(entry));
        registry.put(author);
    }

    private Optional<AuthorRecord> record(AuthorId id) {
        return Optional.ofNullable(changed.get(id)).or(() -> committed.record(id));
    }

    long entriesBy(AuthorId id) {
        return record(id).map(AuthorRecord::entries).orElse(0L);
    }

    /** When the author's {@code n}th newest entry was logged, if it has so many. */
    Optional<Moment> nthNewest(AuthorId id, int n) {
        List<Moment> pending = moments.getOrDefault(id, List.of());
        if (n <= pending.size()) {
            return Optional.of(pending.get(pending.size() - n));
        }
        long ordinal = entriesBy(id) - n;
        return ordinal < 0 ? Optional.empty() : Optional.of(committed.entry(id, ordinal));
    }

    List<Row> rows() {
        List<Row> rows = new ArrayList<>(indexRows);
        changed.values().forEach(record -> rows.add(record.countRow()));
        snapshots.values().forEach(record -> rows.add(record.snapshotRow()));
        return rows;
    }

    /** Call once the rows are written. */
    void written() {
        changed.values().forEach(committed::remember);
    }
}
