package dev.ledgerwitness.proofs.merkle;

import dev.ledgerwitness.proofs.crypto.Hash;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Shows that one tree is a prefix of another. It is empty when the older tree is empty or the sizes are equal. */
public record ConsistencyProof(List<Hash> hashes) {
    public static final ConsistencyProof EMPTY = new ConsistencyProof(List.of());

    public ConsistencyProof {
        hashes = List.copyOf(hashes);
    }

    public static ConsistencyProof prove(HashSource tree, long oldSize, long newSize) {
        Objects.checkFromToIndex(0, oldSize, newSize);
        if (oldSize == 0) {
            return EMPTY;
        }
        List<Hash> hashes = new ArrayList<>();
        long start = 0;
        long end = newSize;
        while (end != oldSize) {
            long middle = TreeHash.split(start, end);
            if (oldSize <= middle) {
                hashes.add(TreeHash.range(tree, middle, end));
                end = middle;
            } else {
                hashes.add(TreeHash.range(tree, start, middle));
                start = middle;
            }
        }
        if (start > 0) {
            hashes.add(TreeHash.range(tree, start, end));
        }
        Collections.reverse(hashes);
        return new ConsistencyProof(hashes);
    }

    /** The arithmetic alone. To trust the answer, ask a verified checkpoint, which supplies the heads. */
    public boolean proves(TreeHead older, TreeHead newer) {
        if (older.size() == 0 || older.size() >= newer.size()) {
            boolean prefix = older.size() == 0
                    ? older.equals(TreeHead.EMPTY) && (newer.size() > 0 || newer.equals(older))
                    : older.equals(newer);
            return prefix && hashes.isEmpty();
        }
        return prefixRoot(older, newer).filter(older.root()::equals).isPresent();
    }

    /**
     * The root that {@code newer} commits to for its first {@code older.size()} leaves, if this proof shows one. A root
     * other than {@code older}'s is proof of a fork, where a proof that merely fails could be anyone's garbage.
     *
     * <p>When the older size is a power of two the proof leaves that root out, so it can confirm only {@code older}'s.
     */
    public Optional<Hash> prefixRoot(TreeHead older, TreeHead newer) {
        if (older.size() == 0 || older.size() >= newer.size()) {
            return Optional.empty();
        }
        // The proof is the path of the old tree's last perfect subtree, which it leads with unless that is all of it.
        int height = Long.numberOfTrailingZeros(older.size());
        long index = (older.size() - 1) >> height;
        if (index > 0 && hashes.isEmpty()) {
            return Optional.empty();
        }
        Hash subtree = index == 0 ? older.root() : hashes.get(0);
        List<Hash> path = hashes.subList(index == 0 ? 0 : 1, hashes.size());
        long last = (newer.size() - 1) >> height;
        if (!new InclusionProof(path).proves(index, subtree, new TreeHead(last + 1, newer.root()))) {
            return Optional.empty();
        }
        int fork = Long.SIZE - Long.numberOfLeadingZeros(index ^ last);
        Hash root = subtree;
        for (int level = 0; level < path.size(); level++) {
            if (level >= fork || (index >> level & 1) == 1) {
                root = TreeHash.node(path.get(level), root);
            }
        }
        return Optional.of(root);
    }
}
