package dev.ledgerwitness.server.internal.publish;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;

/** A witness's answer that holds no cosignature. It is unsigned, so it is never a reason to stop the log. */
final class WitnessRefusal extends LedgerException {
    /** What the answer means for the log. */
    enum Kind {
        /** The witness says that it has seen a history which this log's tree does not extend. */
        FORK,
        /** It says that it has seen a later checkpoint than the one offered, of a size that the log has reached. */
        AHEAD,
        /** It is asked too often. */
        RATE_LIMITED,
        OTHER
    }

    private static final long serialVersionUID = 1;

    private final Kind kind;

    WitnessRefusal(Kind kind, String message) {
        super(Code.QUORUM_UNAVAILABLE, message);
        this.kind = kind;
    }

    static Kind kindOf(RuntimeException failure) {
        return failure instanceof WitnessRefusal refusal ? refusal.kind : Kind.OTHER;
    }
}
