package dev.ledgerwitness.server.internal.publish;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.HashSource;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.util.Optional;

/**
 * A tree of this log that has been seen outside its database.
 *
 * @param root empty where a witness gave only a size
 */
public record PeerTree(String source, long size, Optional<Hash> root) {
    /** That a tree was seen which this database does not have. */
    static final class Unknown extends LedgerException {
        private static final long serialVersionUID = 1;

        final transient PeerTree seen;

        private Unknown(PeerTree seen, String message) {
            super(Code.STORE_DAMAGED, message);
            this.seen = seen;
        }
    }

    public static PeerTree of(String source, TreeHead tree) {
        return new PeerTree(source, tree.size(), Optional.of(tree.root()));
    }

    /** Fails unless the first {@code treeSize} leaves of {@code tree} extend what was seen. */
    public void requireWithin(HashSource tree, long treeSize) {
        if (size > treeSize) {
            throw new Unknown(
                    this,
                    source + " has seen " + size + " entries, but the database has only " + treeSize
                            + ": it is an old copy, and signing would fork the log. Put the newest database back, or"
                            + " catch this one up with `ledger-server restore --from MIRROR`");
        }
        if (!agreesWith(tree)) {
            throw new Unknown(
                    this,
                    source + " has seen another tree of size " + size
                            + " than the database holds, and signing would fork the log."
                            + " Put the right database back, or move this one aside and run `ledger-server restore --from MIRROR`");
        }
    }

    public boolean agreesWith(HashSource tree) {
        return root.map(seen -> Frontier.read(tree, size).head().root().equals(seen))
                .orElse(true);
    }
}
