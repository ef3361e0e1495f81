package dev.ledgerwitness.server.internal.cluster.protocol;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.Machine;
import dev.ledgerwitness.server.internal.journal.Pipeline;
import dev.ledgerwitness.server.internal.journal.WriteOnce;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.repair.Progress;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * The bucket's {@code public/}, a {@code tlog-tiles} mirror. A checkpoint goes there after its tiles, and only over the
 * very version that was found to be older. So a crash leaves spare tiles at worst, and a deposed writer can do no harm:
 * its tiles have the same bytes as anyone's. Not thread-safe.
 */
public final class PublicTiles {
    /** Another log has put a tile where this one was about to. */
    public static final class Taken extends LedgerException {
        private static final long serialVersionUID = 1;

        private Taken(String tile) {
            super(Code.BAD_USAGE, tile + " is of another log");
        }
    }

    private static final String FOLDER = "public/";
    public static final String CHECKPOINT = FOLDER + "checkpoint";

    private static final Bucket.Headers TILE =
            new Bucket.Headers("application/octet-stream", "public, max-age=31536000, immutable");
    private static final Bucket.Headers NOTE = new Bucket.Headers("text/plain; charset=utf-8", "no-cache");
    private static final Duration FOUNDING_PATIENCE = Duration.ofSeconds(30);
    private static final int LEVELS = Long.SIZE / Tile.HEIGHT - 1;

    /** A cosignature has its time in whole seconds, and one that comes late is still worth adding. */
    private static final Comparator<DatedCheckpoint> ORDER = Comparator.comparingLong(DatedCheckpoint::size)
            .thenComparingLong(head -> head.time().getEpochSecond())
            .thenComparingInt(head -> head.note().signatures().size());

    /** What the key of the checkpoint holds, and the condition that it still does. */
    private record Shown(Optional<DatedCheckpoint> head, Bucket.Condition unchanged) {}

    private final Bucket bucket;
    private final Machine machine;
    private final long genesisSize;
    private final Function<SignedCheckpoint, DatedCheckpoint> verifier;

    private Optional<Shown> known = Optional.empty();

    /** @param verifier fails for a checkpoint that the log did not sign */
    public PublicTiles(Journal journal, Machine machine, Function<SignedCheckpoint, DatedCheckpoint> verifier) {
        this.bucket = journal.bucket();
        this.machine = machine;
        this.genesisSize = journal.genesis().tree().size();
        this.verifier = verifier;
    }

    /** The checkpoint that is there now. */
    public Optional<DatedCheckpoint> read() {
        known = Optional.empty();
        return shown().head();
    }

    private Shown shown() {
        if (known.isEmpty()) {
            Optional<StoredObject> there = bucket.get(CHECKPOINT);
            known = Optional.of(new Shown(there.map(this::verify), Bucket.Condition.unchanged(there)));
        }
        return known.orElseThrow();
    }

    private DatedCheckpoint verify(StoredObject object) {
        try {
            return verifier.apply(SignedCheckpoint.parse(object.bytes()));
        } catch (FormatException | VerificationException e) {
            throw new LedgerException(
                    Code.STORE_DAMAGED,
                    bucket.name() + "/" + CHECKPOINT + " is not a checkpoint of this log: " + e.getMessage()
                            + ". Delete it, and the writer publishes the tiles and the checkpoint again",
                    e);
        }
    }

    /**
     * Brings the mirror up to a published checkpoint, unless it is there or further already.
     *
     * @return the checkpoint that it had, if {@code head} does not extend that
     */
    public Optional<PeerTree> publish(Store store, DatedCheckpoint head) {
        if (!isKnownToShow(head)) {
            // Deleting the checkpoint asks for the tiles again, and on MinIO no `If-Match` fails on a key that is gone.
            known = Optional.empty();
        }
        Shown before = shown();
        Optional<PeerTree> beyond = before.head()
                .map(this::sighting)
                .filter(seen -> seen.size() > head.size() || !seen.agreesWith(store.tree()));
        if (beyond.isPresent() || isKnownToShow(head)) {
            return beyond;
        }
        long complete = before.head().map(DatedCheckpoint::size).orElse(genesisSize);
        upload(
                complete,
                head.size(),
                machine,
                tile -> bucket.put(FOLDER + tile.path(), store.tile(tile), TILE, Bucket.Condition.NONE));
        known = Optional.empty();
        known = bucket.put(CHECKPOINT, head.note().bytes(), NOTE, before.unchanged())
                .map(version -> new Shown(Optional.of(head), version));
        return Optional.empty();
    }

    public PeerTree sighting(DatedCheckpoint shown) {
        return PeerTree.of(bucket.name() + "/" + CHECKPOINT, shown.tree());
    }

    /** Whether this checkpoint or a newer one was there at the last read or write. It makes no request. */
    public boolean isKnownToShow(DatedCheckpoint head) {
        return known.flatMap(Shown::head)
                .filter(there -> ORDER.compare(there, head) >= 0)
                .isPresent();
    }

    /**
     * Fills a prefix that has no genesis yet. Nothing is overwritten, since another log could be moving in at the same
     * moment, and an earlier attempt may have left any part.
     *
     * @param shown the checkpoint for readers, if the log has one that meets its quorum
     * @throws Taken if another log's tile is in the way
     */
    public static void found(
            Bucket bucket,
            Store store,
            long size,
            Optional<DatedCheckpoint> shown,
            Machine machine,
            Progress progress) {
        WriteOnce once = new WriteOnce(bucket, machine, FOUNDING_PATIENCE);
        Consumer<Tile> create = tile -> create(once, FOLDER + tile.path(), store.tile(tile));
        for (long done = 0; done < size; ) {
            long next = Math.min(size, done + (1 << (2 * Tile.HEIGHT)));
            upload(done, next, machine, create);
            progress.reached(next, size);
            done = next;
        }
        shown.ifPresent(head -> {
            // A checkpoint that waits for witnesses is smaller than the tree, and has partial tiles of its own.
            for (int level = Tile.ENTRIES; level < LEVELS; level++) {
                Tile.at(level, edgeOf(level, head.size()), head.size()).ifPresent(create);
            }
            // An earlier attempt's will do as well. Should it be another log's, the writer says so.
            once.put(CHECKPOINT, head.note().bytes(), NOTE);
        });
    }

    private static void create(WriteOnce once, String key, byte[] bytes) {
        if (!once.put(key, bytes, TILE)) {
            throw new Taken(once.bucket().name() + "/" + key);
        }
    }

    /** Sends each tile that a tree of {@code size} entries has, and that one of {@code before} entries lacks. */
    private static void upload(long before, long size, Machine machine, Consumer<Tile> send) {
        Pipeline<Tile> uploads = new Pipeline<>(machine.requests(), sent -> {});
        for (int level = Tile.ENTRIES; level < LEVELS; level++) {
            for (long index = edgeOf(level, before); index <= edgeOf(level, size); index++) {
                Tile.at(level, index, size)
                        .filter(tile -> !tile.isWithin(before))
                        .ifPresent(tile -> uploads.add(() -> {
                            send.accept(tile);
                            return tile;
                        }));
            }
        }
        uploads.finish();
    }

    /** The index of the first tile of a level that is not full in a tree of this size. */
    private static long edgeOf(int level, long size) {
        return size >> ((Math.max(level, 0) + 1) * Tile.HEIGHT);
    }

    /** The leaves of a bundle that a checkpoint there, or the genesis, has. Nothing vouches for them yet. */
    static List<byte[]> leaves(Bucket bucket, Tile bundle) {
        return EntryBundle.decode(
                bucket.get(FOLDER + bundle.path())
                        .orElseThrow(() -> new FormatException(bundle.path() + " is missing"))
                        .bytes(),
                bundle.width());
    }
}
