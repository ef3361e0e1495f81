package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.entry.AuthorId;
import java.util.Optional;

/** The operator's last word on a new entry that the key rules allow. It is never asked about a repeat. */
@FunctionalInterface
public interface Admission {
    Admission ANY = author -> {};

    /**
     * Refuses by throwing a {@code LedgerException}. It runs on the sequencer's thread, so it must not wait.
     *
     * @param author whose entry it is; empty for an anchor by a key that no author has
     */
    void check(Optional<AuthorId> author);

    /** Asked first, and in the same way, about recovery keys that must wait. Only the entry's time tells that. */
    default void checkLateRecovery() {}
}
