package dev.ledgerwitness.proofs.crypto;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import org.bouncycastle.util.encoders.Hex;
import org.jspecify.annotations.Nullable;

/** A SHA-256 digest. */
public final class Hash implements Comparable<Hash> {
    public static final int LENGTH = 32;

    private static final MessageDigest PROTOTYPE = newPrototype();
    private static final byte[] DIGITS = digits();

    private final byte[] bytes;

    private Hash(byte[] bytes) {
        this.bytes = bytes;
    }

    /** The digest of the parts, one after another. */
    public static Hash sha256(byte[]... parts) {
        MessageDigest digest = newDigest();
        for (byte[] part : parts) {
            digest.update(part);
        }
        return new Hash(digest.digest());
    }

    /** A digest for input that comes in pieces. */
    public static MessageDigest newDigest() {
        try {
            return (MessageDigest) PROTOTYPE.clone();
        } catch (CloneNotSupportedException e) {
            return newPrototype();
        }
    }

    private static MessageDigest newPrototype() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("every Java platform has SHA-256", e);
        }
    }

    public static Hash fromBytes(byte[] bytes) {
        return new Hash(Encodings.exactly(LENGTH, bytes, "a SHA-256 digest"));
    }

    /** The 32 bytes at {@code offset}. */
    public static Hash fromBytes(byte[] bytes, int offset) {
        Objects.checkFromIndexSize(offset, LENGTH, bytes.length);
        return new Hash(Arrays.copyOfRange(bytes, offset, offset + LENGTH));
    }

    public static Hash fromBase64(String text) {
        return fromBytes(Encodings.fromBase64(text));
    }

    /** Reads lower-case hex, the only spelling in signed data. */
    public static Hash fromHex(String text) {
        byte[] bytes = new byte[LENGTH];
        int faults = text.length() == 2 * LENGTH ? 0 : -1;
        for (int i = 0; faults >= 0 && i < LENGTH; i++) {
            int pair = digit(text.charAt(2 * i)) << 4 | digit(text.charAt(2 * i + 1));
            bytes[i] = (byte) pair;
            faults |= pair;
        }
        if (faults < 0) {
            throw new FormatException(Text.quote(text) + " is not a SHA-256 digest of 64 lower-case hex digits");
        }
        return new Hash(bytes);
    }

    /** Negative for anything else. A table, since no branch on a digest's digits can be predicted. */
    private static int digit(char c) {
        return c < DIGITS.length ? DIGITS[c] : -1;
    }

    private static byte[] digits() {
        byte[] values = new byte[128];
        for (char c = 0; c < values.length; c++) {
            values[c] = (byte) "0123456789abcdef".indexOf(c);
        }
        return values;
    }

    /** Reads a digest as people paste it: in either case, perhaps after {@code sha256:}. */
    public static Hash parse(String text) {
        String hex = Text.trim(text).toLowerCase(Locale.ROOT);
        try {
            return fromHex(hex.startsWith("sha256:") ? Text.trim(hex.substring("sha256:".length())) : hex);
        } catch (FormatException e) {
            throw new FormatException(Text.quote(text) + " is not a SHA-256 digest of 64 hex digits");
        }
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    public void copyTo(byte[] target, int offset) {
        System.arraycopy(bytes, 0, target, offset, LENGTH);
    }

    public String hex() {
        return Hex.toHexString(bytes);
    }

    public String base64() {
        return Encodings.base64(bytes);
    }

    /** Gives hash tables a fallback when someone grinds digests that collide in them. */
    @Override
    public int compareTo(Hash other) {
        return Arrays.compareUnsigned(bytes, other.bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Hash that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return ByteBuffer.wrap(bytes).getInt();
    }

    @Override
    public String toString() {
        return hex();
    }
}
