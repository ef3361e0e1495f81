package dev.ledgerwitness.proofs.internal;

import java.util.stream.Stream;

/** The lines of a {@code tlog-proof} file that come before its checkpoint. They are ASCII, with no quote or backslash. */
public final class ProofLines {
    public static final String HEADER = "c2sp.org/tlog-proof@v1";

    private ProofLines() {}

    /** Ends with the empty line. {@code hashes} are in base64, and {@code newline} may be an escaped one. */
    public static void append(StringBuilder text, byte[] leaf, long index, Stream<String> hashes, String newline) {
        text.append(HEADER).append(newline);
        text.append("extra ").append(Encodings.base64(leaf)).append(newline);
        text.append("index ").append(index).append(newline);
        hashes.forEachOrdered(hash -> text.append(hash).append(newline));
        text.append(newline);
    }
}
