package dev.ledgerwitness.server.internal.store;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Finds the leaves that are still legible in damaged bytes. A leaf states its own index, so it needs no framing. */
public final class LeafCarver {
    /** A leaf is canonical JSON, so its first and last members are always these. */
    private static final String START = "{\"body\":";

    private static final String END = "\"v\":1}";

    private LeafCarver() {}

    /** A leaf that is legible may still be wrong: only the tree can say. */
    public static List<Leaf> carve(byte[] bytes) {
        String text = new String(bytes, ISO_8859_1);
        List<Leaf> leaves = new ArrayList<>();
        for (int start = text.indexOf(START); start >= 0; ) {
            int next = text.indexOf(START, start + 1);
            int limit = Math.min(next < 0 ? text.length() : next, start + EntryBundle.MAX_LEAF_BYTES);
            leafStarting(text.substring(start, limit)).ifPresent(leaves::add);
            start = next;
        }
        return leaves;
    }

    /** The leaf that starts exactly here, if one does. */
    static Optional<Leaf> leafAt(ByteBuffer bytes, int at) {
        for (int i = 0; i < START.length(); i++) {
            if (at + i >= bytes.limit() || bytes.get(at + i) != START.charAt(i)) {
                return Optional.empty();
            }
        }
        String text = ISO_8859_1
                .decode(bytes.slice(at, Math.min(bytes.limit() - at, EntryBundle.MAX_LEAF_BYTES)))
                .toString();
        int next = text.indexOf(START, 1);
        return leafStarting(next < 0 ? text : text.substring(0, next));
    }

    /** A statement within the leaf may end as the leaf does. */
    private static Optional<Leaf> leafStarting(String text) {
        for (int end = text.indexOf(END); end >= 0; end = text.indexOf(END, end + 1)) {
            Optional<Leaf> leaf = legible(text.substring(0, end + END.length()).getBytes(ISO_8859_1));
            if (leaf.isPresent()) {
                return leaf;
            }
        }
        return Optional.empty();
    }

    /** The leaf, if these bytes are one. */
    public static Optional<Leaf> legible(byte[] bytes) {
        try {
            return Optional.of(Leaf.parse(bytes));
        } catch (LedgerException illegible) {
            return Optional.empty();
        }
    }
}
