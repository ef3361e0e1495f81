package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.server.internal.store.Store;
import dev.ledgerwitness.server.internal.store.StoredTree;
import java.util.List;
import java.util.function.BiConsumer;

/** Reads a store's leaves by the bundle, and recomputes from their bytes every hash that it stores. */
final class TreeAudit {
    private TreeAudit() {}

    /** Fails with a {@link FormatException} at the first difference. A bundle is visited once its hashes are checked. */
    static void run(
            Store store, TreeHead signed, long firstBundle, Progress progress, BiConsumer<Tile, List<byte[]>> visitor) {
        Frontier frontier = Frontier.read(store.tree(), firstBundle * Tile.FULL_WIDTH);
        while (frontier.size() < signed.size()) {
            Tile bundle = Tile.at(Tile.ENTRIES, frontier.size() / Tile.FULL_WIDTH, signed.size())
                    .orElseThrow();
            List<byte[]> leaves = read(store, bundle);
            for (byte[] leaf : leaves) {
                frontier.append(TreeHash.leaf(leaf), (level, index, hash) -> {
                    if (StoredTree.stores(level)
                            && !store.tree().subtree(level, index).equals(hash)) {
                        throw new FormatException(
                                level == 0
                                        ? "entry " + index + " does not match its hash in the tree"
                                        : "entries " + (index << level) + " to " + (((index + 1) << level) - 1)
                                                + " do not match their hash in the tree");
                    }
                });
            }
            visitor.accept(bundle, leaves);
            progress.reached(frontier.size(), signed.size());
        }
        if (!frontier.head().equals(signed)) {
            throw new FormatException(
                    "the " + signed.size() + " entries do not give the root that the checkpoint signs");
        }
    }

    private static List<byte[]> read(Store store, Tile bundle) {
        try {
            return store.leaves(bundle);
        } catch (LedgerException e) {
            long first = bundle.index() * Tile.FULL_WIDTH;
            throw new LedgerException(
                    e.code(), "at entries " + first + " to " + (first + bundle.width() - 1) + ": " + e.getMessage(), e);
        }
    }
}
