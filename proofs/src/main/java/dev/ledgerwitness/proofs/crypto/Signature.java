package dev.ledgerwitness.proofs.crypto;

import dev.ledgerwitness.proofs.internal.Encodings;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The 64 bytes of an Ed25519 signature, not yet checked. */
public final class Signature {
    public static final int LENGTH = 64;

    private final byte[] bytes;

    private Signature(byte[] bytes) {
        this.bytes = bytes;
    }

    public static Signature fromBytes(byte[] bytes) {
        return new Signature(Encodings.exactly(LENGTH, bytes, "an Ed25519 signature"));
    }

    public static Signature fromBase64(String text) {
        return fromBytes(Encodings.fromBase64(text));
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    public String base64() {
        return Encodings.base64(bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Signature that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return base64();
    }
}
