package dev.ledgerwitness.client.internal.log.evidence;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.ProofFile;
import java.util.Optional;

/** An inclusion proof of a leaf's hash, under whichever checkpoint it leads to. */
public record LeafPath(long index, Hash leafHash, InclusionProof proof) {
    static LeafPath of(ProofFile file) {
        return new LeafPath(file.index(), TreeHash.leaf(file.leaf()), file.proof());
    }

    boolean leadsTo(TreeHead head) {
        return proof.proves(index, leafHash, head);
    }

    /** The root of the leaves up to and including this one, if the path leads to {@code head}. */
    Optional<Hash> prefixRootIn(TreeHead head) {
        if (!leadsTo(head)) {
            return Optional.empty();
        }
        // The siblings on the left cover exactly the earlier leaves.
        int fork = Long.SIZE - Long.numberOfLeadingZeros(index ^ (head.size() - 1));
        Hash root = leafHash;
        for (int level = 0; level < proof.hashes().size(); level++) {
            if (level >= fork || (index >> level & 1) == 1) {
                root = TreeHash.node(proof.hashes().get(level), root);
            }
        }
        return Optional.of(root);
    }
}
