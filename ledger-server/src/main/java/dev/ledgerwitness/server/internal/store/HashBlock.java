package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Up to 16 neighbouring hashes of one level, and the three levels above them, which are computed on demand. */
final class HashBlock {
    static final int HEIGHT = 4;
    static final int WIDTH = 1 << HEIGHT;

    private final int stratum;
    private final long index;
    private final byte[] row;

    /** In heap order. Threads may race to fill a slot, but with equal, immutable values. */
    private final @Nullable Hash[] nodes = new Hash[2 * WIDTH];

    HashBlock(int stratum, long index, byte[] row) {
        this.stratum = stratum;
        this.index = index;
        this.row = row;
    }

    int stratum() {
        return stratum;
    }

    long index() {
        return index;
    }

    int width() {
        return row.length / Hash.LENGTH;
    }

    Hash subtree(int height, int position) {
        int slot = (WIDTH >> height) + position;
        Hash hash = nodes[slot];
        if (hash == null) {
            hash = height == 0
                    ? Hash.fromBytes(row, position * Hash.LENGTH)
                    : TreeHash.node(subtree(height - 1, 2 * position), subtree(height - 1, 2 * position + 1));
            nodes[slot] = hash;
        }
        return hash;
    }

    /** The first {@code count} hashes, then one more. */
    HashBlock extended(int count, Hash hash) {
        byte[] longer = Arrays.copyOf(row, (count + 1) * Hash.LENGTH);
        hash.copyTo(longer, count * Hash.LENGTH);
        return new HashBlock(stratum, index, longer);
    }

    Row toRow() {
        return new Row(Table.HASHES, Layout.hashBlock(stratum, index), row);
    }

    void copyTo(ByteBuffer target, int count) {
        target.put(row, 0, count * Hash.LENGTH);
    }
}
