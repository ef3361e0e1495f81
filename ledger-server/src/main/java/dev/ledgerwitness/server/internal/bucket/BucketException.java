package dev.ledgerwitness.server.internal.bucket;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import org.jspecify.annotations.Nullable;

/** A request to the bucket that did not succeed. If it was a write, nothing is known of its effect. */
public final class BucketException extends LedgerException {
    private static final long serialVersionUID = 1;

    public BucketException(Code code, String message, @Nullable Throwable cause) {
        super(code, message, cause);
    }

    /** For a failure that may pass by itself. */
    public BucketException(String message) {
        this(Code.LOG_UNREACHABLE, message, null);
    }
}
