package dev.ledgerwitness.proofs;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** An expected failure, with a message for people: what happened, to what, and what to do next. */
public class LedgerException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final Code code;

    public LedgerException(Code code, String message) {
        this(code, message, null);
    }

    public LedgerException(Code code, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.code = code;
    }

    public Code code() {
        return code;
    }

    @Override
    public String getMessage() {
        return Objects.requireNonNull(super.getMessage());
    }
}
