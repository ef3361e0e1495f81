package dev.ledgerwitness.server.internal.publish;

/** What the publisher must know of other processes that may write the same log, and show its witnesses newer trees. */
public interface OtherWriters {
    /** Whether this process is the log's writer now. Any thread may ask. */
    boolean leads();

    /**
     * Takes on a tree that this log has signed and that this process may lack. It must then stop the log unless another
     * writer accounts for it. Returns false if there can be no such writer. Any thread may call it.
     */
    boolean reconcile(PeerTree seen);
}
