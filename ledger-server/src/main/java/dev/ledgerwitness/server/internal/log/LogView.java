package dev.ledgerwitness.server.internal.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import dev.ledgerwitness.proofs.internal.registry.Withdrawn;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.sequencer.SequencedLeaf;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/**
 * The log as of one published checkpoint. Whatever lies beyond it is {@code not_found}, even if it is committed.
 * Thread-safe; all but the checkpoint's own accessors may read the disk. A read that meets damage stops the log.
 */
public final class LogView {
    /** The epochs, deprecations and successions after which a page of authors ends. */
    private static final int PAGE_HISTORY = 2000;

    /** The entries that one page of a search without an index may read. */
    private static final int PAGE_SCAN = 16_384;

    private final Store store;
    private final DatedCheckpoint head;
    private final Health health;

    LogView(Store store, DatedCheckpoint head, Health health) {
        this.health = health;
        this.store = store;
        this.head = head;
    }

    public long size() {
        return head.size();
    }

    public SignedCheckpoint checkpoint() {
        return head.note();
    }

    public byte[] checkpointBytes() {
        return head.note().bytes();
    }

    public Instant signedAt() {
        return head.time();
    }

    public byte[] leaf(long index) {
        requireEntry(index, size());
        return health.watching(() -> store.leafBytes(index));
    }

    public ProofFile proof(long index) {
        return proof(index, leaf(index));
    }

    Receipt receipt(SequencedLeaf placed) {
        return new Receipt(
                placed.leaf(),
                placed.isNew(),
                proof(placed.leaf().index(), placed.leaf().bytes()));
    }

    private ProofFile proof(long index, byte[] leaf) {
        return new ProofFile(leaf, index, inclusion(index, size()), head.note());
    }

    public InclusionProof inclusion(long index, long treeSize) {
        requireSize(treeSize);
        requireEntry(index, treeSize);
        return health.watching(() -> InclusionProof.prove(store.tree(), index, treeSize));
    }

    public ConsistencyProof consistency(long from, long to) {
        requireRange(from, to);
        requireSize(to);
        return health.watching(() -> ConsistencyProof.prove(store.tree(), from, to));
    }

    /** A tile of hashes or an entry bundle, at any width that this tree covers. */
    public byte[] tile(Tile tile) {
        if (!tile.isWithin(size())) {
            throw new LedgerException(Code.NOT_FOUND, "a tree of size " + size() + " has no " + tile.path());
        }
        return health.watching(() -> store.tile(tile));
    }

    public Page<Leaf, Long> entries(long start, int limit) {
        int most = most(start, limit);
        return page(() -> LongStream.range(start, size()).limit(most).boxed().toList(), limit, entry -> true);
    }

    /** The key entries whose indexes are in {@code [start, end)}. */
    public Page<Leaf, Long> keyEntries(long start, long end, int limit) {
        requireRange(start, end);
        long last = Math.min(end, size());
        Page<Leaf, Long> page = page(() -> store.keyEntries(start, last, most(start, limit)), limit, entry -> true);
        return start >= last ? page : health.watching(() -> unbroken(page, start, last));
    }

    /** Each leaf names the key entry before it. A replica would take a page that skips one for a lie. */
    private Page<Leaf, Long> unbroken(Page<Leaf, Long> page, long start, long end) {
        Optional<LeafRef> expected = store.leaf(page.next().orElse(end) - 1).newestKeyEntry();
        for (int i = page.items().size() - 1;
                i >= 0 && expected.equals(Optional.of(page.items().get(i).ref()));
                i--) {
            expected = page.items().get(i).prevKeyEntry();
        }
        Optional<LeafRef> skipped = expected.filter(entry -> entry.index() >= start);
        if (skipped.isPresent()) {
            throw Store.damaged(
                    "the index of key entries lacks entry " + skipped.get().index());
        }
        return page;
    }

    public Page<Leaf, Long> anchorsByManifest(Hash manifest, long start, int limit) {
        return new Page<>(
                health.watching(() -> store.find(manifest)).stream()
                        .filter(leaf ->
                                leaf.entry() instanceof Anchor && start <= leaf.index() && leaf.index() < size())
                        .limit(most(start, limit))
                        .toList(),
                Optional.empty());
    }

    public Page<Leaf, Long> anchorsByPackRoot(Hash root, long start, int limit) {
        return page(
                () -> store.candidatesByPackRoot(root, start, size(), most(start, limit)),
                limit,
                entry -> entry instanceof Anchor anchor && anchor.packRoot().equals(root));
    }

    /** Pack ids have no index, which every write would pay for. So a page ends after a stretch of the log, even if it is empty. */
    public Page<Leaf, Long> anchorsByPackId(String id, long start, int limit) {
        return health.watching(() -> anchorsByPackId(id, start, limit, PAGE_SCAN));
    }

    Page<Leaf, Long> anchorsByPackId(String id, long start, int limit, int stretch) {
        int most = most(start, limit);
        long end = start + Math.min(stretch, size() - start);
        // Leaves are canonical, so one that lacks these bytes need not be parsed.
        String spelt = new String(Json.of(id).canonical(), ISO_8859_1);
        List<Leaf> found = new ArrayList<>();
        for (long at = start; at < end && found.size() < most; at += Tile.FULL_WIDTH - at % Tile.FULL_WIDTH) {
            Tile bundle = Tile.at(Tile.ENTRIES, at / Tile.FULL_WIDTH, size()).orElseThrow();
            EntryBundle.decode(store.tile(bundle), bundle.width()).stream()
                    .filter(bytes -> new String(bytes, ISO_8859_1).contains(spelt))
                    .map(Leaf::parse)
                    .filter(leaf -> start <= leaf.index() && leaf.index() < end)
                    .filter(leaf -> leaf.entry() instanceof Anchor anchor
                            && anchor.packId().equals(id))
                    .forEach(found::add);
        }
        return found.size() > limit
                ? new Page<>(
                        List.copyOf(found.subList(0, limit)),
                        Optional.of(found.get(limit).index()))
                : new Page<>(List.copyOf(found), Optional.of(end).filter(next -> next < size()));
    }

    public Page<Leaf, Long> anchorsBySigner(Hash fingerprint, long start, int limit) {
        return anchorsByAny(Set.of(fingerprint), start, limit);
    }

    /** The anchors by every key of the author, so also those that a pin or rotation adopted. */
    public Page<Leaf, Long> anchorsByAuthor(AuthorId id, long start, int limit) {
        return anchorsByAny(registry().author(id).map(Author::fingerprints).orElse(Set.of()), start, limit);
    }

    private Page<Leaf, Long> anchorsByAny(Set<Hash> keys, long start, int limit) {
        return page(
                () -> firstByAny(keys, start, most(start, limit)),
                limit,
                entry -> entry instanceof Anchor anchor && keys.contains(anchor.signerKey()));
    }

    private List<Long> firstByAny(Set<Hash> keys, long start, int most) {
        TreeSet<Long> first = new TreeSet<>();
        for (Hash key : keys) {
            first.addAll(store.candidatesBySigner(key, start, first.size() == most ? first.last() : size(), most));
            while (first.size() > most) {
                first.pollLast();
            }
        }
        return List.copyOf(first);
    }

    /** Authors in the order of their ids. Long histories end a page early, since nothing else bounds their size. */
    public Page<Author, AuthorId> authors(AuthorId start, int limit) {
        return health.watching(() -> authors(start, limit, PAGE_HISTORY));
    }

    Page<Author, AuthorId> authors(AuthorId start, int limit, int history) {
        int most = most(0, limit);
        Registry registry = registry();
        List<Author> found = new ArrayList<>();
        AtomicLong held = new AtomicLong();
        AtomicBoolean full = new AtomicBoolean();
        store.authors().scanIds(start, id -> {
            registry.author(id).ifPresent(author -> {
                found.add(author);
                full.set(held.getAndAdd(historyOf(author)) >= history || found.size() == most);
            });
            return !full.get();
        });
        Optional<AuthorId> next =
                full.get() ? Optional.of(found.remove(found.size() - 1).id()) : Optional.empty();
        return new Page<>(List.copyOf(found), next);
    }

    private static long historyOf(Author author) {
        return author.generation()
                + author.epochs().stream()
                        .mapToLong(epoch -> 1L + epoch.deprecations().size())
                        .sum();
    }

    public Registry registry() {
        Registry stored = store.authorsAsOf(size());
        return new Registry() {
            @Override
            public Optional<Author> author(AuthorId id) {
                return health.watching(() -> stored.author(id));
            }

            @Override
            public Optional<Author> authorNamed(String name) {
                return health.watching(() -> stored.authorNamed(name));
            }

            @Override
            public Optional<Author> ownerOf(Hash fingerprint) {
                return health.watching(() -> stored.ownerOf(fingerprint));
            }

            @Override
            public Optional<Withdrawn> withdrawal(AuthorId author, Hash manifest) {
                return health.watching(() -> stored.withdrawal(author, manifest));
            }
        };
    }

    private Page<Leaf, Long> page(Supplier<List<Long>> search, int limit, Predicate<Entry> confirmed) {
        return health.watching(() -> {
            List<Long> indexes = search.get();
            return new Page<>(
                    indexes.stream()
                            .limit(limit)
                            .map(store::leaf)
                            .filter(leaf -> confirmed.test(leaf.entry()))
                            .toList(),
                    indexes.stream().skip(limit).findFirst());
        });
    }

    /** A page, and one more to tell where the next starts. */
    private static int most(long start, int limit) {
        if (start < 0 || limit < 1) {
            throw new FormatException("a page needs a start of 0 or more and a limit of 1 or more");
        }
        return Math.min(limit, Integer.MAX_VALUE - 1) + 1;
    }

    private static void requireRange(long from, long to) {
        if (from < 0 || from > to) {
            throw new FormatException("the range from " + from + " to " + to + " runs backwards");
        }
    }

    private static void requireEntry(long index, long treeSize) {
        if (index < 0 || index >= treeSize) {
            throw new LedgerException(Code.NOT_FOUND, "a tree of size " + treeSize + " has no entry " + index);
        }
    }

    private void requireSize(long treeSize) {
        if (treeSize > size()) {
            throw new LedgerException(
                    Code.NOT_FOUND, "the log has " + size() + " entries, so no tree of size " + treeSize);
        }
    }
}
