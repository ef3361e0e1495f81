package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.server.internal.log.LogIdentity;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** A place that holds some of the log, and of which any part may be lost or wrong. */
sealed interface LogCopy extends AutoCloseable permits DatabaseCopy, TileCopy {
    /** Fit for a message. */
    String name();

    /** The checkpoints that it has, and that the log signed. */
    List<VerifiedCheckpoint> checkpoints();

    /** Adds whatever it has of a bundle's leaves and their hashes. */
    void offer(BundleDraft draft);

    /** Whether it has this entry, other than in the remains of a write that may never have finished. */
    boolean holds(long index);

    /** Whether it was copied, or its log stopped, between committing this entry and signing it. */
    default boolean awaitsSignature(long index) {
        return false;
    }

    @Override
    default void close() {}

    /**
     * Empty, with a warning, for a checkpoint that is damaged. One that names none of the log's keys is refused: it is of
     * another log, or was signed after the keys that are here had been replaced.
     */
    static Optional<VerifiedCheckpoint> verify(
            String name, SignedCheckpoint note, LogIdentity log, Consumer<String> warnings) {
        try {
            return Optional.of(log.policy(Optional.empty()).verifyWithoutQuorum(note));
        } catch (VerificationException e) {
            if (log.signers().keys().stream()
                    .noneMatch(key -> note.signatures().stream().anyMatch(line -> line.names(key)))) {
                throw new VerificationException(
                        e.code(), name + " is not a copy of the log whose keys are here: " + e.getMessage());
            }
            warnings.accept("passing over a checkpoint in " + name + ": " + e.getMessage());
            return Optional.empty();
        }
    }
}
