package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.base.LruMap;
import dev.ledgerwitness.client.internal.log.evidence.LeafPath;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.HashSource;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TileHashes;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The tree of one checkpoint, read from a source that is not trusted. The partial tiles must give the signed root, a
 * full tile must give its hash in the tile above, and a leaf its hash in level 0. So reading every bundle rebuilds the
 * whole tree from the leaves' bytes, and each can be acted on as it arrives. Thread-safe.
 */
final class VerifiedTree {
    private static final int CACHED_TILES = 64;

    private final TreeHead head;
    private final TileReader source;
    private final Map<Tile, byte[]> edge = new HashMap<>();
    private final Map<Tile, byte[]> recent = Collections.synchronizedMap(new LruMap<>(CACHED_TILES));
    private volatile @Nullable VerifiedBundle lastBundle;

    VerifiedTree(VerifiedCheckpoint checkpoint, TileReader source) {
        this.head = checkpoint.head();
        this.source = source;
    }

    TreeHead head() {
        return head;
    }

    long size() {
        return head.size();
    }

    /** The root of the first {@code size} leaves. */
    Hash rootAt(long size) {
        return Frontier.read(hashes(), size).head().root();
    }

    LeafPath path(long index) {
        HashSource hashes = hashes();
        return new LeafPath(index, hashes.subtree(0, index), InclusionProof.prove(hashes, index, size()));
    }

    byte[] leaf(long index) {
        return bundle(index / Tile.FULL_WIDTH).leaf(index);
    }

    private HashSource hashes() {
        return new TileHashes(size(), this::tile);
    }

    /** The last bundle is kept, since every look at an idle log needs it. */
    VerifiedBundle bundle(long number) {
        boolean last = number == (size() - 1) / Tile.FULL_WIDTH;
        VerifiedBundle bundle = last ? lastBundle : null;
        if (bundle == null) {
            bundle = bundleIn(source, number);
            if (last && bundle.isIntact()) {
                lastBundle = bundle;
            }
        }
        return bundle;
    }

    /** A bundle and its level-0 tile as some copy of the log has them. */
    VerifiedBundle bundleIn(TileReader copy, long number) {
        Tile entries = Tile.at(Tile.ENTRIES, number, size()).orElseThrow();
        Tile leafHashes = new Tile(0, number, entries.width());
        byte[] hashes = entries.isFull() ? readFull(copy, leafHashes) : tile(leafHashes);
        return new VerifiedBundle(
                entries, hashes, BadTile.sortingFailures(() -> copy.entries(entries)), copy.location());
    }

    /** One of this tree's tiles of hashes. */
    byte[] tile(Tile tile) {
        if (!tile.isFull()) {
            return edgeTile(tile);
        }
        byte[] known = recent.get(tile);
        return known != null ? known : readFull(source, tile);
    }

    private byte[] readFull(TileReader copy, Tile tile) {
        Hash signed = hashes().subtree(Tile.HEIGHT * (tile.level() + 1), tile.index());
        byte[] bytes = BadTile.sortingFailures(() -> copy.hashes(tile));
        HashSource halves = new TileHashes(Tile.FULL_WIDTH, only -> bytes);
        if (!TreeHash.node(halves.subtree(Tile.HEIGHT - 1, 0), halves.subtree(Tile.HEIGHT - 1, 1))
                .equals(signed)) {
            throw BadTile.damaged(
                    copy.location() + "/" + tile.path() + " does not hold the hashes that the log signed");
        }
        recent.put(tile, bytes);
        return bytes;
    }

    private synchronized byte[] edgeTile(Tile wanted) {
        if (edge.isEmpty()) {
            Map<Tile, byte[]> read = new LinkedHashMap<>();
            HashSource claimed = new TileHashes(
                    size(), tile -> read.computeIfAbsent(tile, t -> BadTile.sortingFailures(() -> source.hashes(t))));
            if (!Frontier.read(claimed, size()).head().equals(head)) {
                throw BadTile.damaged("the root that the log signed for size " + size() + " does not follow from "
                        + read.keySet().stream().map(Tile::path).collect(Collectors.joining(", ")) + " at "
                        + source.location());
            }
            edge.putAll(read);
        }
        return Objects.requireNonNull(edge.get(wanted));
    }
}
