package dev.ledgerwitness.proofs.merkle;

import dev.ledgerwitness.proofs.crypto.Hash;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/** Shows that a leaf is in a tree. The hashes run from the leaf's sibling up to the root's child. */
public record InclusionProof(List<Hash> hashes) {
    public InclusionProof {
        hashes = List.copyOf(hashes);
    }

    public static InclusionProof prove(HashSource tree, long index, long size) {
        Objects.checkIndex(index, size);
        List<Hash> hashes = new ArrayList<>();
        long start = 0;
        long end = size;
        while (end - start > 1) {
            long middle = TreeHash.split(start, end);
            if (index < middle) {
                hashes.add(TreeHash.range(tree, middle, end));
                end = middle;
            } else {
                hashes.add(TreeHash.range(tree, start, middle));
                start = middle;
            }
        }
        Collections.reverse(hashes);
        return new InclusionProof(hashes);
    }

    /** The arithmetic alone. To trust the answer, ask a verified checkpoint, which supplies the head. */
    public boolean proves(long index, Hash leafHash, TreeHead head) {
        if (index < 0 || index >= head.size()) {
            return false;
        }
        // Below this level the leaf's path is apart from the last leaf's. Above it, only left siblings remain.
        int fork = Long.SIZE - Long.numberOfLeadingZeros(index ^ (head.size() - 1));
        if (hashes.size() != fork + Long.bitCount(index >> fork)) {
            return false;
        }
        Hash hash = leafHash;
        for (int level = 0; level < hashes.size(); level++) {
            boolean siblingOnRight = level < fork && (index >> level & 1) == 0;
            hash = siblingOnRight ? TreeHash.node(hash, hashes.get(level)) : TreeHash.node(hashes.get(level), hash);
        }
        return hash.equals(head.root());
    }
}
