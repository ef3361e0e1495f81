package dev.ledgerwitness.proofs;

import dev.ledgerwitness.proofs.internal.units.ByteSizes;

/** The input could not be parsed, so nothing was judged. */
public final class FormatException extends LedgerException {
    private static final long serialVersionUID = 1;

    public FormatException(String message) {
        this(Code.MALFORMED, message);
    }

    private FormatException(Code code, String message) {
        super(code, message);
    }

    /** Input past a documented size limit. */
    public static FormatException tooLarge(String what, long limitBytes) {
        return new FormatException(Code.TOO_LARGE, what + " is over the limit of " + ByteSizes.format(limitBytes));
    }

    /** The same failure, with the file or member that it was found in. */
    public FormatException at(String place) {
        return new FormatException(code(), place + ": " + getMessage());
    }
}
