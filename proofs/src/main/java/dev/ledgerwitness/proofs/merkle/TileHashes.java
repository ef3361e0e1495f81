package dev.ledgerwitness.proofs.merkle;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/**
 * Reads a tree's hashes from its tiles, and remembers the tiles that it has read. It believes them: check what is
 * built from it against a checkpoint. Not thread-safe.
 */
public final class TileHashes implements HashSource {
    private final long treeSize;
    private final Function<Tile, byte[]> reader;
    private final Map<Tile, byte[]> tiles = new HashMap<>();

    public TileHashes(long treeSize, Function<Tile, byte[]> reader) {
        this.treeSize = treeSize;
        this.reader = reader;
    }

    @Override
    public Hash subtree(int level, long index) {
        Objects.checkIndex(index, treeSize >> level);
        int height = level % Tile.HEIGHT;
        long first = index << height;
        Tile tile = Tile.at(level / Tile.HEIGHT, first >> Tile.HEIGHT, treeSize).orElseThrow();
        return root(tiles.computeIfAbsent(tile, this::read), (int) (first % Tile.FULL_WIDTH), height);
    }

    private byte[] read(Tile tile) {
        return Encodings.exactly(tile.width() * Hash.LENGTH, reader.apply(tile), tile.path());
    }

    private static Hash root(byte[] tile, int first, int height) {
        if (height == 0) {
            return Hash.fromBytes(tile, first * Hash.LENGTH);
        }
        return TreeHash.node(root(tile, first, height - 1), root(tile, first + (1 << (height - 1)), height - 1));
    }
}
