package dev.ledgerwitness.server.internal.cluster.protocol;

import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteSignature;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.bucket.MemoryBucket;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** Sees every signature, receipt and write of a simulated cluster, and notes each broken promise. It trusts no node. */
final class Observer {
    enum Violation {
        FORK,
        LOST_RECEIPT,
        /** A checkpoint is dated after an entry that it lacks, so it could hide a revocation. */
        STALE_TREE,
        REPEATED_ENTRY,
        BAD_MIRROR,
        /** A node stopped, or no receipt came, although nothing was wrong with the bucket. */
        OUTAGE,
        FUTURE_TIME
    }

    final Map<Violation, String> violations = new EnumMap<>(Violation.class);

    /** A digest of all that it has seen, in order. */
    int trace;

    private final Map<TreeHead, List<Leaf>> proposed = new HashMap<>(Map.of(TreeHead.EMPTY, List.of()));
    private final Map<SignedCheckpoint, DatedCheckpoint> signed = new LinkedHashMap<>();
    private final List<Leaf> receipts = new ArrayList<>();
    private List<Leaf> longest = List.of();
    private DatedCheckpoint mirrored;

    void note(Violation violation, String detail) {
        violations.putIfAbsent(violation, detail);
    }

    /** Learns what a tree is made of, whether or not it is ever committed. */
    void proposes(TreeHead before, Batch batch) {
        proposed.put(
                batch.tree(),
                Stream.concat(
                                proposed.get(before).stream(),
                                batch.leafBytes().stream().map(Leaf::parse))
                        .toList());
    }

    /** A signature counts from the moment that it is made, since an HSM or a witness may keep it. */
    SignedCheckpoint sign(TreeHead tree, Instant time) {
        List<Leaf> leaves = proposed.get(tree);
        int shared = Math.min(leaves.size(), longest.size());
        if (!leaves.subList(0, shared).equals(longest.subList(0, shared))) {
            note(Violation.FORK, "signed trees of sizes " + leaves.size() + " and " + longest.size() + " differ");
        }
        longest = leaves.size() > longest.size() ? leaves : longest;
        byte[] stamp =
                ByteBuffer.allocate(Long.BYTES).putLong(time.toEpochMilli()).array();
        SignedCheckpoint note = new SignedCheckpoint(
                new Checkpoint(Logs.ORIGIN, tree),
                List.of(NoteSignature.parse("— " + Logs.ORIGIN + " " + Encodings.base64(stamp))));
        signed.put(note, new DatedCheckpoint(note, time));
        trace = 31 * trace + Objects.hash(tree.root().hex(), time);
        return note;
    }

    DatedCheckpoint verify(SignedCheckpoint note) {
        return Objects.requireNonNull(signed.get(note), "a checkpoint that nobody signed");
    }

    void receipt(Leaf leaf) {
        receipts.add(leaf);
    }

    int receiptCount() {
        return receipts.size();
    }

    /** Hears of a write as it lands. */
    void landed(MemoryBucket bucket, String key, StoredObject before) {
        byte[] bytes = bucket.objects.get(key).bytes();
        trace = 31 * trace + Arrays.hashCode(bytes);
        if (key.startsWith("public/tile/") && before != null && !Arrays.equals(before.bytes(), bytes)) {
            note(Violation.BAD_MIRROR, key + " changed");
        } else if (key.equals(PublicTiles.CHECKPOINT)) {
            DatedCheckpoint head = verify(SignedCheckpoint.parse(bytes));
            if (mirrored != null
                    && (head.size() < mirrored.size() || head.time().isBefore(mirrored.time()))) {
                note(Violation.BAD_MIRROR, "the checkpoint went backwards");
            }
            mirrored = head;
            for (int level = Tile.ENTRIES; level <= 1; level++) {
                for (long index = 0; Tile.at(level, index, head.size()).isPresent(); index++) {
                    String tile = "public/"
                            + Tile.at(level, index, head.size()).orElseThrow().path();
                    if (!bucket.objects.containsKey(tile)) {
                        note(Violation.BAD_MIRROR, "the checkpoint came before " + tile);
                    }
                }
            }
        }
    }

    /** Holds all that was seen against the log that a new node finds in the bucket. */
    void audit(Store survivor) {
        List<Leaf> log = LongStream.range(0, survivor.tip().size())
                .mapToObj(survivor::leaf)
                .toList();
        for (Leaf leaf : receipts) {
            if (leaf.index() >= log.size() || !log.get((int) leaf.index()).equals(leaf)) {
                note(Violation.LOST_RECEIPT, "entry " + leaf.index());
            }
        }
        for (DatedCheckpoint head : signed.values()) {
            if (head.size() > log.size() || !proposed.get(head.tree()).equals(log.subList(0, (int) head.size()))) {
                note(Violation.FORK, "a signed tree of size " + head.size() + " is not in the journal");
            } else if (log.stream()
                    .skip(head.size())
                    .anyMatch(leaf -> leaf.loggedAt().isBefore(head.time()))) {
                note(Violation.STALE_TREE, "size " + head.size() + " at " + head.time());
            }
        }
        if (log.stream().map(Leaf::entry).distinct().count() < log.size()) {
            note(Violation.REPEATED_ENTRY, "among " + log.size());
        }
    }
}
