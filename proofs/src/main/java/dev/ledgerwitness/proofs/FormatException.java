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
        return overLimit(what + " is over the limit of " + ByteSizes.format(limitBytes));
    }

    /** Input that may be sound, but is past another documented limit, such as that on nesting. */
    public static FormatException overLimit(String message) {
        return new FormatException(Code.TOO_LARGE, message);
    }

    /** Input that may be sound, but is in the format of a later release. */
    public static FormatException laterFormat(String message) {
        return new FormatException(Code.UPGRADE_NEEDED, message);
    }

    /** The same failure, with the file or member that it was found in. */
    public FormatException at(String place) {
        return new FormatException(code(), place + ": " + getMessage());
    }
}
