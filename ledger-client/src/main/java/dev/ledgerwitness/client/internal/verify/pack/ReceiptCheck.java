package dev.ledgerwitness.client.internal.verify.pack;

import dev.ledgerwitness.client.internal.log.evidence.LogSignatures;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.verify.report.Outcome;
import dev.ledgerwitness.client.internal.verify.report.ProvenAnchor;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.util.List;

/** Proves when a pack was logged, from its proof file and a policy alone. That says nothing of its key. */
final class ReceiptCheck {
    private ReceiptCheck() {}

    static Outcome<ProvenAnchor> run(Policy policy, PackExpectation expected, IntactPack pack) {
        return Outcome.of(() -> {
            ProofFile proof = AnchorCheck.readProof(expected, pack)
                    .orElseThrow(() -> new LedgerException(
                            Code.LOG_UNREACHABLE,
                            "the pack has no proof file, and --receipt-only does not search the log; get the proof"
                                    + " from its signer"));
            VerifiedCheckpoint checkpoint = authenticate(policy, proof);
            Leaf leaf = AnchorCheck.leafOf(proof, pack.manifest().anchor());
            if (policy.witnessed(checkpoint).isEmpty()) {
                throw new LedgerException(
                        Code.POLICY_MISMATCH,
                        "the proof's checkpoint lacks your policy's quorum, and without the log nothing else vouches"
                                + " for it; verify online, or have the signer run ledger anchor for a new proof");
            }
            return Outcome.passed(
                    ProvenAnchor.of(leaf, List.of(checkpoint)),
                    "entry " + leaf.index() + " of the log, by its proof file alone");
        });
    }

    private static VerifiedCheckpoint authenticate(Policy policy, ProofFile proof) {
        try {
            return proof.verifyWithoutQuorum(policy);
        } catch (VerificationException e) {
            if (e.code() == Code.BAD_CHECKPOINT && LogSignatures.namesUnknownLogKey(policy, proof.checkpoint())) {
                throw new LedgerException(
                        Code.POLICY_MISMATCH,
                        "the pack's proof is signed with a key that your policy lacks; if the log has replaced its keys, "
                                + LogSignatures.NEW_POLICY);
            }
            throw AnchorCheck.badProof("the pack's proof is wrong: " + e.getMessage());
        }
    }
}
