package dev.ledgerwitness.proofs.merkle;

import dev.ledgerwitness.proofs.crypto.Hash;

/** The hash functions of RFC 6962, section 2.1. */
public final class TreeHash {
    /** The root of the tree with no leaves. */
    public static final Hash EMPTY = Hash.sha256();

    private static final byte[] LEAF_PREFIX = {0};

    private TreeHash() {}

    public static Hash leaf(byte[] leaf) {
        return Hash.sha256(LEAF_PREFIX, leaf);
    }

    public static Hash node(Hash left, Hash right) {
        byte[] input = new byte[1 + 2 * Hash.LENGTH];
        input[0] = 1;
        left.copyTo(input, 1);
        right.copyTo(input, 1 + Hash.LENGTH);
        return Hash.sha256(input);
    }

    /** The root over the leaves {@code [start, end)}, a range that RFC 6962's recursion can reach. */
    static Hash range(HashSource tree, long start, long end) {
        long count = end - start;
        if (Long.bitCount(count) == 1) {
            int level = Long.numberOfTrailingZeros(count);
            return tree.subtree(level, start >> level);
        }
        long middle = split(start, end);
        return node(range(tree, start, middle), range(tree, middle, end));
    }

    /** Where the right child of a range of two or more leaves starts. */
    static long split(long start, long end) {
        return start + Long.highestOneBit(end - start - 1);
    }
}
