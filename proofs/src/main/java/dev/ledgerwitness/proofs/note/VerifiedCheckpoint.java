package dev.ledgerwitness.proofs.note;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;

/** A checkpoint that the log of a {@link Policy} signed. It need not meet the quorum; see {@link WitnessedCheckpoint}. */
public sealed class VerifiedCheckpoint permits WitnessedCheckpoint {
    private final Policy policy;
    private final SignedCheckpoint note;
    private final Map<Policy.Witness, Instant> cosignatures;

    VerifiedCheckpoint(Policy policy, SignedCheckpoint note, Map<Policy.Witness, Instant> cosignatures) {
        this.policy = policy;
        this.note = note;
        this.cosignatures = Collections.unmodifiableMap(cosignatures);
    }

    Policy policy() {
        return policy;
    }

    /** The note as it was given, lines by unknown keys included. */
    public SignedCheckpoint note() {
        return note;
    }

    public TreeHead head() {
        return note.checkpoint().head();
    }

    public long size() {
        return head().size();
    }

    /** The policy's witnesses that cosigned, in its order, each with its latest time. */
    public Map<Policy.Witness, Instant> cosignatures() {
        return cosignatures;
    }

    /** The log's own word for the time: the latest cosignature by its own witness, if the policy lists that key. */
    public Optional<Instant> logTime() {
        return cosignatures.entrySet().stream()
                .filter(cosignature ->
                        cosignature.getKey().isOwnedBy(note.checkpoint().origin()))
                .map(Map.Entry::getValue)
                .max(Comparator.naturalOrder());
    }

    /** Fails with {@code bad_proof} unless this tree has the leaf at that index. */
    public void checkIncludes(long index, Hash leafHash, InclusionProof proof) {
        if (!proof.proves(index, leafHash, head())) {
            throw new VerificationException(
                    Code.BAD_PROOF,
                    "the inclusion proof does not lead from entry " + index + " to the signed root of size " + size());
        }
    }

    /** Fails with {@code bad_proof} unless this tree is {@code older} with leaves appended, or the same. */
    public void checkExtends(VerifiedCheckpoint older, ConsistencyProof proof) {
        if (!policy.origin().equals(older.policy.origin()) || !proof.proves(older.head(), head())) {
            throw new VerificationException(
                    Code.BAD_PROOF,
                    "the signed tree of size " + size() + " is not shown to extend the one of size " + older.size());
        }
    }
}
