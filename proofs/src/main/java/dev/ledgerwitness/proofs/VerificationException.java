package dev.ledgerwitness.proofs;

/** The input was well formed, and a signature, a proof or a key rule refuses it. */
public final class VerificationException extends LedgerException {
    private static final long serialVersionUID = 1;

    public VerificationException(Code code, String message) {
        super(code, message);
    }
}
