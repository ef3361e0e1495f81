package dev.ledgerwitness.proofs.note;

import java.time.Instant;
import java.util.Optional;

/** A checkpoint that the log signed and that meets the policy's quorum. */
public final class WitnessedCheckpoint extends VerifiedCheckpoint {
    private final Optional<Instant> time;

    WitnessedCheckpoint(VerifiedCheckpoint checkpoint, Optional<Instant> time) {
        super(checkpoint.policy(), checkpoint.note(), checkpoint.cosignatures());
        this.time = time;
    }

    /** The greatest T such that the cosignatures dated T or later meet the quorum. Empty under {@code quorum none}. */
    public Optional<Instant> time() {
        return time;
    }
}
