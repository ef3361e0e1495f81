package dev.ledgerwitness.server.internal.cluster;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.Folders;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.cluster.protocol.Rebuild;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.data.Membership;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.Roster;
import dev.ledgerwitness.server.internal.log.LogIdentity;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.NativeLibrary;
import dev.ledgerwitness.server.internal.store.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives a locked data directory a part in its cluster, and a database if it has none. */
final class Joining {
    private static final Logger LOG = LoggerFactory.getLogger(Joining.class);
    private static final Duration PROGRESS_PERIOD = Duration.ofSeconds(5);

    private final Cluster cluster;
    private final DataDirectory data;
    private long reportedAt;

    Joining(Cluster cluster) {
        this.cluster = cluster;
        this.data = cluster.data();
        this.reportedAt = cluster.machine().nanos();
    }

    /** Fails for a directory whose database is not the cluster's. It writes nothing. */
    void requireFit() {
        Optional<Membership> member = Membership.of(data);
        if (member.isEmpty() && data.hasDatabase()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    data + " holds a log that runs alone, and is no part of the cluster in "
                            + cluster.bucket().name()
                            + "; a node joins with an empty data directory, so give another --data");
        }
        if (member.filter(Membership::founding).isPresent()) {
            throw new LedgerException(
                    Code.BAD_USAGE, "`ledger-server cluster init` did not finish in " + data + "; run it again");
        }
    }

    /** The membership comes first, so that no crash leaves a database that could be run alone. */
    void run(Roster roster) {
        requireFit();
        Journal journal = cluster.journal();
        Membership.of(data)
                .orElse(Membership.node(
                        journal.bucket().name(), journal.founding().id()))
                .write(cluster.keys());
        cluster.keys().history().record(roster.known());
        // A guard that has outlived its database stays, and is compared once the new one has caught up.
        if (Files.notExists(data.guard())) {
            Guard.create(
                    data.guard(),
                    new Guard.Mark(journal.genesis().tree(), journal.genesis().time()));
        }
        if (!data.hasDatabase()) {
            rebuild(journal);
        }
    }

    /** The database is built aside, so a crash leaves none, and the next start begins again. */
    private void rebuild(Journal journal) {
        LogIdentity identity = LogIdentity.of(
                data, cluster.settings().log(), journal.founding().origin());
        long published = cluster.publicTiles(identity.policy(Optional.empty()))
                .read()
                .map(DatedCheckpoint::size)
                .orElse(0L);
        LOG.info("Joining the cluster in {}", journal.bucket().name());
        NativeLibrary.loadFrom(data.nativeLibrary());
        Path database = data.replaceableDatabase();
        Path staging = database.resolveSibling(database.getFileName() + ".joining");
        Folders.remove(staging);
        try {
            try (Store store = Store.create(staging)) {
                Rebuild.run(journal, published, store, identity.signers()::sign, cluster.machine(), this::report);
            }
            Files.move(staging, database, StandardCopyOption.ATOMIC_MOVE);
            DurableFiles.syncDirectory(database.resolve(".."));
        } catch (IOException e) {
            throw InputFiles.failure("write", database, e);
        } finally {
            Folders.remove(staging);
        }
    }

    private void report(long done, long total) {
        if (done == total || cluster.machine().hasPassed(PROGRESS_PERIOD, reportedAt)) {
            reportedAt = cluster.machine().nanos();
            LOG.info("Joining: read {} of {} entries ({}%)", done, total, 100 * done / total);
        }
    }
}
