package dev.ledgerwitness.proofs.entry;

import dev.ledgerwitness.proofs.internal.Encodings;

/**
 * A pack's place on its author's version clock.
 *
 * @param bits an unsigned 64-bit value
 */
public record Version(long bits) implements Comparable<Version> {
    public static final Version ZERO = new Version(0);

    public static Version parse(String decimal) {
        return new Version(Encodings.unsigned(decimal));
    }

    public boolean isBelow(Version other) {
        return compareTo(other) < 0;
    }

    @Override
    public int compareTo(Version other) {
        return Long.compareUnsigned(bits, other.bits);
    }

    @Override
    public String toString() {
        return Long.toUnsignedString(bits);
    }
}
