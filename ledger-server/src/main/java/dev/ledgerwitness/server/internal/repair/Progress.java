package dev.ledgerwitness.server.internal.repair;

/** Hears how many of the entries are done. */
@FunctionalInterface
public interface Progress {
    void reached(long done, long total);
}
