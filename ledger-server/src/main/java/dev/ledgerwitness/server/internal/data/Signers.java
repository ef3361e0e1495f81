package dev.ledgerwitness.server.internal.data;

import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** The keys that sign this log's checkpoints. During a replacement there are two of a kind, and both sign. */
public record Signers(List<NoteSigner> logs, List<NoteSigner> witnesses) {
    public Signers {
        logs = List.copyOf(logs);
        witnesses = List.copyOf(witnesses);
    }

    public String origin() {
        return logs.get(0).key().name();
    }

    public List<NoteKey> keys() {
        return all().map(NoteSigner::key).toList();
    }

    public SignedCheckpoint sign(TreeHead tree, Instant time) {
        Checkpoint checkpoint = new Checkpoint(origin(), tree);
        return new SignedCheckpoint(
                checkpoint, all().map(signer -> signer.sign(checkpoint, time)).toList());
    }

    private Stream<NoteSigner> all() {
        return Stream.concat(logs.stream(), witnesses.stream());
    }
}
