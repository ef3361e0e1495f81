package dev.ledgerwitness.proofs.merkle;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import java.util.ArrayList;
import java.util.List;

/** The right edge of a growing tree: one hash for each set bit of its size. Not thread-safe. */
public final class Frontier {
    /** Hears of each subtree as it becomes complete. */
    @FunctionalInterface
    public interface Listener {
        void completed(int level, long index, Hash hash);
    }

    private final List<Hash> edge;
    private long size;

    /** Resumes from {@link #hashes()}. */
    public Frontier(long size, List<Hash> hashes) {
        if (size < 0 || hashes.size() != Long.bitCount(size)) {
            throw new FormatException(hashes.size() + " hashes are not the right edge of a tree of size " + size);
        }
        this.size = size;
        this.edge = new ArrayList<>(hashes);
    }

    public static Frontier empty() {
        return new Frontier(0, List.of());
    }

    /** Reads the edge of the first {@code size} leaves. */
    public static Frontier read(HashSource tree, long size) {
        List<Hash> hashes = new ArrayList<>();
        for (int level = Long.SIZE - 2; level >= 0; level--) {
            if ((size >> level & 1) == 1) {
                hashes.add(tree.subtree(level, (size >> level) - 1));
            }
        }
        return new Frontier(size, hashes);
    }

    public void append(Hash leafHash) {
        append(leafHash, (level, index, hash) -> {});
    }

    public void append(Hash leafHash, Listener listener) {
        Hash hash = leafHash;
        listener.completed(0, size, hash);
        for (int level = 0; (size >> level & 1) == 1; level++) {
            hash = TreeHash.node(edge.remove(edge.size() - 1), hash);
            listener.completed(level + 1, size >> (level + 1), hash);
        }
        edge.add(hash);
        size++;
    }

    public long size() {
        return size;
    }

    /** The edge, largest subtree first. */
    public List<Hash> hashes() {
        return List.copyOf(edge);
    }

    public TreeHead head() {
        if (edge.isEmpty()) {
            return TreeHead.EMPTY;
        }
        Hash root = edge.get(edge.size() - 1);
        for (int i = edge.size() - 2; i >= 0; i--) {
            root = TreeHash.node(edge.get(i), root);
        }
        return new TreeHead(size, root);
    }
}
