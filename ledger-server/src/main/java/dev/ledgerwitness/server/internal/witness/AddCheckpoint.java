package dev.ledgerwitness.server.internal.witness;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.util.List;

/** The body of an {@code add-checkpoint} request. Nothing in it is checked but its form. */
public record AddCheckpoint(long oldSize, ConsistencyProof proof, SignedCheckpoint note) {
    private static final int MAX_PROOF_LINES = 63;
    private static final String OLD = "old ";

    /** The largest note, and room for the lines before it. */
    public static final int MAX_BYTES = SignedCheckpoint.MAX_BYTES + 4096;

    public static AddCheckpoint parse(byte[] body) {
        String text = Text.utf8(body);
        int gap = text.indexOf("\n\n");
        if (gap < 0 || !text.startsWith(OLD)) {
            throw new FormatException(
                    "expected a line \"old SIZE\", consistency proof lines, an empty line and a signed checkpoint");
        }
        List<String> lines = List.of(text.substring(OLD.length(), gap).split("\n", MAX_PROOF_LINES + 2));
        if (lines.size() > 1 + MAX_PROOF_LINES) {
            throw new FormatException("a consistency proof has at most " + MAX_PROOF_LINES + " lines");
        }
        return new AddCheckpoint(
                Encodings.natural(lines.get(0)),
                new ConsistencyProof(
                        lines.stream().skip(1).map(Hash::fromBase64).toList()),
                SignedCheckpoint.parse(text.substring(gap + 2).getBytes(UTF_8)));
    }

    TreeHead head() {
        return note.checkpoint().head();
    }
}
