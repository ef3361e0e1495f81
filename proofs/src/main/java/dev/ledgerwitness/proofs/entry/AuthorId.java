package dev.ledgerwitness.proofs.entry;

import dev.ledgerwitness.proofs.internal.Encodings;

/**
 * An author's number.
 *
 * @param bits an unsigned 64-bit value
 */
public record AuthorId(long bits) implements Comparable<AuthorId> {
    public static AuthorId parse(String decimal) {
        return new AuthorId(Encodings.unsigned(decimal));
    }

    @Override
    public int compareTo(AuthorId other) {
        return Long.compareUnsigned(bits, other.bits);
    }

    @Override
    public String toString() {
        return Long.toUnsignedString(bits);
    }
}
