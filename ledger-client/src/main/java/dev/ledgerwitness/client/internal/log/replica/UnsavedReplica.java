package dev.ledgerwitness.client.internal.log.replica;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.log.sqlite.MemoryCopy;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Why a replica lives only in memory, as it does in a container with a read-only home.
 *
 * @param startsFromDisk whether it began as a copy of a saved replica, whose checkpoint and alarm then bind
 */
record UnsavedReplica(String cause, boolean startsFromDisk) {
    private static final String REMEDY = "keep replicas in a folder that this user can write (LEDGER_HOME)";

    /** Empty if the replica in {@code folder}, which is below {@code replicas}, can be saved. */
    static Optional<UnsavedReplica> of(Path replicas, Path folder) {
        Path file = ReplicaStore.file(folder);
        return MemoryCopy.whyUnwritable(file).map(cause -> {
            boolean saved = Files.exists(file);
            // A closed folder may hide an alarm. But a home that this user cannot even find is someone else's.
            if (!saved
                    && !Files.notExists(file)
                    && Files.exists(replicas.toAbsolutePath().resolveSibling(""))) {
                throw new LedgerException(
                        Code.UNREADABLE,
                        "cannot tell what the replica in " + InputFiles.show(replicas) + " remembers (" + cause
                                + "); let this user read that folder, or " + REMEDY);
            }
            return new UnsavedReplica(cause, saved);
        });
    }

    String warning() {
        return (startsFromDisk ? "the saved replica was used, but cannot be updated" : "no replica can be saved") + " ("
                + cause + "), so a later run cannot hold the log to what it showed now; " + REMEDY;
    }

    /** For work whose whole purpose is to save. */
    LedgerException refusal() {
        return new LedgerException(Code.UNREADABLE, "the replica cannot be saved (" + cause + "); " + REMEDY);
    }
}
