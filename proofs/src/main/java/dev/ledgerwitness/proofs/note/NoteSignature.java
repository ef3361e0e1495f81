package dev.ledgerwitness.proofs.note;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One signature line of a note, not yet checked. */
public final class NoteSignature {
    static final String PREFIX = "— ";

    private final String name;
    private final int keyId;
    private final byte[] body;
    private final String line;

    NoteSignature(String name, int keyId, byte[] body) {
        this.name = name;
        this.keyId = keyId;
        this.body = body;
        byte[] encoded = ByteBuffer.allocate(Integer.BYTES + body.length)
                .putInt(keyId)
                .put(body)
                .array();
        this.line = PREFIX + name + " " + Encodings.base64(encoded);
    }

    /** Reads a line without its newline. */
    public static NoteSignature parse(String line) {
        int space = line.lastIndexOf(' ');
        if (!line.startsWith(PREFIX) || space < PREFIX.length()) {
            throw new FormatException(Text.quote(line) + " is not a signature line: an em dash, a name and base64");
        }
        byte[] encoded = Encodings.fromBase64(line.substring(space + 1));
        if (encoded.length <= Integer.BYTES) {
            throw new FormatException("the signature in " + Text.quote(line) + " is too short");
        }
        return new NoteSignature(
                NoteKey.requireName(line.substring(PREFIX.length(), space)),
                ByteBuffer.wrap(encoded).getInt(),
                Arrays.copyOfRange(encoded, Integer.BYTES, encoded.length));
    }

    /** Whether the line claims to be this key's. */
    public boolean names(NoteKey key) {
        return keyId == key.id() && name.equals(key.name());
    }

    public String name() {
        return name;
    }

    byte[] body() {
        return body;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NoteSignature that && line.equals(that.line);
    }

    @Override
    public int hashCode() {
        return line.hashCode();
    }

    /** The line without its newline. */
    @Override
    public String toString() {
        return line;
    }
}
