package dev.ledgerwitness.client;

/** The outcome of a verification. Only {@link #VERIFIED} is a reason to trust. */
public enum Verdict {
    VERIFIED,
    /** A check failed, or the pack or token is malformed. */
    REJECTED,
    /** Nothing failed, but something could not be checked, as in an outage or with a bad file of the verifier's own. */
    UNDECIDED
}
