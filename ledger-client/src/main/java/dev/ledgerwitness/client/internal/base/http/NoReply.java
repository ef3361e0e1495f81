package dev.ledgerwitness.client.internal.base.http;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;

/** A request got no whole reply. */
public final class NoReply extends LedgerException {
    private static final long serialVersionUID = 1;

    /** What asking again at once would bring. */
    enum Kind {
        /** It may well work: the connection broke. */
        PASSING,
        /** The same failure. */
        LASTING,
        /** Another long wait. */
        SILENCE
    }

    private final Kind kind;

    NoReply(Kind kind, String destination, String why, Throwable cause) {
        super(Code.LOG_UNREACHABLE, "the request to " + destination + " failed: " + why, cause);
        this.kind = kind;
    }

    boolean isPassing() {
        return kind == Kind.PASSING;
    }

    /** Whether asking again would bring the same failure. */
    public boolean isLasting() {
        return kind == Kind.LASTING;
    }

    /** Whether the time ran out. */
    public boolean isSilence() {
        return kind == Kind.SILENCE;
    }
}
