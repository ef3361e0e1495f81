package dev.ledgerwitness.client.internal.log.replica;

/** When a verification asks the log for news. */
public enum RefreshMode {
    /** Every time: for a command, which may not have run for days. */
    ALWAYS,
    /** Only if the replica could not answer: for a long-lived client, which syncs in the background. */
    WHEN_NEEDED,
    /** Offline. */
    NEVER
}
