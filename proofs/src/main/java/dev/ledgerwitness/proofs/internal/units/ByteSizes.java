package dev.ledgerwitness.proofs.internal.units;

/** Numbers of bytes, for messages. */
public final class ByteSizes {
    private ByteSizes() {}

    /** A size in the largest binary unit that divides it. */
    public static String format(long bytes) {
        if (bytes > 0 && bytes % (1 << 20) == 0) {
            return (bytes >> 20) + " MiB";
        }
        return bytes > 0 && bytes % 1024 == 0 ? (bytes >> 10) + " KiB" : bytes + " bytes";
    }
}
