package dev.ledgerwitness.proofs.note;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.util.List;
import java.util.stream.Stream;

/** A checkpoint with signature lines that nobody has checked. */
public record SignedCheckpoint(Checkpoint checkpoint, List<NoteSignature> signatures) {
    /** Room for every signature to be a post-quantum one. */
    public static final int MAX_BYTES = 512 * 1024;

    private static final int MAX_SIGNATURES = 100;

    public SignedCheckpoint {
        signatures = List.copyOf(signatures);
        if (signatures.isEmpty() || signatures.size() > MAX_SIGNATURES) {
            throw new FormatException(
                    "a checkpoint has 1 to " + MAX_SIGNATURES + " signature lines, not " + signatures.size());
        }
    }

    /** Reads a note exactly as {@code signed-note} spells it. */
    public static SignedCheckpoint parse(byte[] note) {
        if (note.length > MAX_BYTES) {
            throw FormatException.tooLarge("the checkpoint", MAX_BYTES);
        }
        String text = Text.utf8(note);
        int gap = text.lastIndexOf("\n\n");
        if (gap < 0 || gap + 2 == text.length() || !text.endsWith("\n")) {
            throw new FormatException("not a signed checkpoint: expected its text, an empty line and signature lines");
        }
        return parse(
                List.of(text.substring(0, gap).split("\n", -1)),
                List.of(text.substring(gap + 2, text.length() - 1).split("\n", -1)));
    }

    static SignedCheckpoint parse(List<String> text, List<String> signatures) {
        return new SignedCheckpoint(
                Checkpoint.parse(text),
                signatures.stream().map(NoteSignature::parse).toList());
    }

    /** The same checkpoint with more lines after those that it has. */
    public SignedCheckpoint with(List<NoteSignature> more) {
        return new SignedCheckpoint(
                checkpoint, Stream.concat(signatures.stream(), more.stream()).toList());
    }

    /** The whole note. */
    public String text() {
        StringBuilder text = new StringBuilder(checkpoint.text()).append('\n');
        signatures.forEach(signature -> text.append(signature).append('\n'));
        return text.toString();
    }

    public byte[] bytes() {
        return text().getBytes(UTF_8);
    }
}
