package dev.ledgerwitness.client.internal.base.command;

import dev.ledgerwitness.proofs.Code;

/** The one table of exit codes. */
public final class ExitCode {
    public static final int OK = 0;
    public static final int REJECTED = 1;
    public static final int BAD_INPUT = 2;
    public static final int UNDECIDED = 3;

    /** A server's start that is worth another try. Supervisors take 3 as final, since it also asks for an upgrade. */
    public static final int START_AGAIN = 75;

    private ExitCode() {}

    public static int of(Code code) {
        return switch (code.kind()) {
            case REJECTED, MISBEHAVED, MUST_STOP -> REJECTED;
            case BAD_INPUT -> BAD_INPUT;
            case UNDECIDED, RETRY -> UNDECIDED;
        };
    }

    /** For a command with several inputs: a rejection outranks bad input, which outranks no answer. */
    public static int worst(int first, int second) {
        return first == OK || second == OK ? Math.max(first, second) : Math.min(first, second);
    }
}
