package dev.ledgerwitness.client;

/** The outcome of a verification. Only {@link #VERIFIED} is a reason to trust. */
public enum Verdict {
    VERIFIED,
    /** A check failed, or the input is malformed. */
    REJECTED,
    /** Nothing failed, but something could not be checked. */
    UNDECIDED
}
