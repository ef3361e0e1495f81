package dev.ledgerwitness.proofs.note;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.util.List;

/** The text that a log signs. Ledger Witness writes no extension lines, but other logs may. */
public record Checkpoint(String origin, TreeHead head, List<String> extensions) {
    public Checkpoint {
        extensions = List.copyOf(extensions);
        requireLine(origin);
        extensions.forEach(Checkpoint::requireLine);
    }

    public Checkpoint(String origin, TreeHead head) {
        this(origin, head, List.of());
    }

    private static void requireLine(String line) {
        if (line.isEmpty() || line.chars().anyMatch(c -> c < ' ')) {
            throw new FormatException(
                    "the checkpoint line " + Text.quote(line) + " is empty or has a control character");
        }
    }

    static Checkpoint parse(List<String> lines) {
        if (lines.size() < 3) {
            throw new FormatException("a checkpoint needs an origin line, a size line and a root hash line");
        }
        try {
            TreeHead head = new TreeHead(Encodings.natural(lines.get(1)), Hash.fromBase64(lines.get(2)));
            return new Checkpoint(lines.get(0), head, lines.subList(3, lines.size()));
        } catch (FormatException e) {
            throw e.at("checkpoint");
        }
    }

    /** The signed lines, each with its newline. */
    public String text() {
        StringBuilder text = new StringBuilder(
                origin + "\n" + head.size() + "\n" + head.root().base64() + "\n");
        extensions.forEach(line -> text.append(line).append('\n'));
        return text.toString();
    }
}
