package dev.ledgerwitness.proofs.note;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.ProofLines;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import java.util.List;

/** A receipt: a {@code tlog-proof} file whose {@code extra} line is the leaf. Nothing in it is trusted until checked. */
public final class ProofFile {
    public static final int MAX_BYTES = 1 << 20;

    private static final int CHECKPOINT_LINES = 3;

    private final byte[] leaf;
    private final long index;
    private final InclusionProof proof;
    private final SignedCheckpoint checkpoint;

    public ProofFile(byte[] leaf, long index, InclusionProof proof, SignedCheckpoint checkpoint) {
        this.leaf = leaf.clone();
        this.index = index;
        this.proof = proof;
        this.checkpoint = checkpoint;
    }

    /**
     * Reads a file as editors and mail leave it: in UTF-8 or UTF-16, with any line ends and stray white space. Our
     * checkpoints have three lines, so the parts can be told apart without the empty lines between them.
     */
    public static ProofFile parse(byte[] file) {
        if (file.length > MAX_BYTES) {
            throw FormatException.tooLarge("the proof", MAX_BYTES);
        }
        List<String> lines = Text.decode(file)
                .lines()
                .map(Text::trim)
                .filter(line -> !line.isEmpty())
                .toList();
        if (lines.isEmpty() || !lines.get(0).equals(ProofLines.HEADER)) {
            throw new FormatException("not a proof file: its first line is not " + ProofLines.HEADER);
        }
        int signatures = lines.size();
        while (lines.get(signatures - 1).startsWith(NoteSignature.PREFIX)) {
            signatures--;
        }
        int text = signatures - CHECKPOINT_LINES;
        if (signatures == lines.size() || text < 3) {
            throw new FormatException("the proof is incomplete: it needs \"extra\" and \"index\" lines, then hashes,"
                    + " then a checkpoint that ends in signature lines, each starting with an em dash");
        }
        return new ProofFile(
                Encodings.fromBase64(field(lines.get(1), "extra")),
                Encodings.natural(field(lines.get(2), "index")),
                new InclusionProof(
                        lines.subList(3, text).stream().map(Hash::fromBase64).toList()),
                SignedCheckpoint.parse(lines.subList(text, signatures), lines.subList(signatures, lines.size())));
    }

    private static String field(String line, String name) {
        if (!line.startsWith(name + " ")) {
            throw new FormatException("expected the proof's \"" + name + "\" line, found " + Text.quote(line));
        }
        return Text.trim(line.substring(name.length()));
    }

    /** Checks the log's signature and the leaf's inclusion. The quorum, and what the leaf says, are left to check. */
    public VerifiedCheckpoint verifyWithoutQuorum(Policy policy) {
        VerifiedCheckpoint verified = policy.verifyWithoutQuorum(checkpoint);
        verified.checkIncludes(index, TreeHash.leaf(leaf), proof);
        return verified;
    }

    public byte[] leaf() {
        return leaf.clone();
    }

    public long index() {
        return index;
    }

    public InclusionProof proof() {
        return proof;
    }

    public SignedCheckpoint checkpoint() {
        return checkpoint;
    }

    public String text() {
        StringBuilder text = new StringBuilder(2048);
        ProofLines.append(text, leaf, index, proof.hashes().stream().map(Hash::base64), "\n");
        return text.toString().concat(checkpoint.text());
    }
}
