package dev.ledgerwitness.proofs.internal;

import dev.ledgerwitness.proofs.FormatException;
import java.util.Base64;

/** Base64 and decimal numbers in their one canonical spelling. */
public final class Encodings {
    private Encodings() {}

    public static String base64(byte[] bytes) {
        return Base64.getEncoder().encodeToString(bytes);
    }

    public static byte[] fromBase64(String text) {
        byte[] bytes;
        try {
            bytes = Base64.getDecoder().decode(text);
        } catch (IllegalArgumentException e) {
            throw new FormatException(Text.quote(text) + " is not base64");
        }
        // The JDK's decoder also takes missing padding and stray low bits.
        if (!base64(bytes).equals(text)) {
            throw new FormatException(Text.quote(text) + " is not canonical padded base64");
        }
        return bytes;
    }

    /** A copy of {@code bytes}, which must have the length that {@code what} has. */
    public static byte[] exactly(int length, byte[] bytes, String what) {
        if (bytes.length != length) {
            throw new FormatException(what + " has " + length + " bytes, not " + bytes.length);
        }
        return bytes.clone();
    }

    /** The bits of a number from 0 to 2^64 - 1. */
    public static long unsigned(String text) {
        boolean digits = !text.isEmpty() && (text.length() == 1 || text.charAt(0) != '0');
        for (int i = 0; digits && i < text.length(); i++) {
            digits = text.charAt(i) >= '0' && text.charAt(i) <= '9';
        }
        if (!digits) {
            throw new FormatException(Text.quote(text) + " is not a whole number without sign or leading zero");
        }
        try {
            return Long.parseUnsignedLong(text);
        } catch (NumberFormatException e) {
            throw new FormatException(Text.quote(text) + " is above the largest value, 18446744073709551615");
        }
    }

    /** A number from 0 to {@code max}. */
    public static long natural(String text, long max) {
        long value = unsigned(text);
        if (Long.compareUnsigned(value, max) > 0) {
            throw new FormatException(text + " is above the largest value, " + max);
        }
        return value;
    }

    /** An index or a tree size. */
    public static long natural(String text) {
        return natural(text, Long.MAX_VALUE);
    }
}
