package dev.ledgerwitness.server.internal.cluster;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.bucket.StoreProbe;
import dev.ledgerwitness.server.internal.cluster.protocol.PublicTiles;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.DirectoryLock;
import dev.ledgerwitness.server.internal.data.LogKeys;
import dev.ledgerwitness.server.internal.data.Membership;
import dev.ledgerwitness.server.internal.data.Signers;
import dev.ledgerwitness.server.internal.journal.ClusterSecret;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import dev.ledgerwitness.server.internal.journal.Roster;
import dev.ledgerwitness.server.internal.log.LogSettings;
import dev.ledgerwitness.server.internal.log.OpenLog;
import dev.ledgerwitness.server.internal.log.Startup;
import dev.ledgerwitness.server.internal.repair.Progress;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * Moves a stopped log into an empty prefix. The steps are in an order in which a crash anywhere leaves either a single
 * log, or a directory that will do nothing but run this again.
 */
public final class ClusterInit {
    /**
     * What is now in the bucket.
     *
     * @param changed false if an earlier run had finished
     */
    public record Report(Signers signers, TreeHead tree, boolean isNewLog, boolean isNewSecret, boolean changed) {}

    private final Cluster cluster;
    private final DataDirectory data;
    private final LogSettings settings;
    private final Progress progress;

    private ClusterInit(Cluster cluster, Progress progress) {
        this.cluster = cluster;
        this.data = cluster.data();
        this.settings = cluster.settings().log();
        this.progress = progress;
    }

    /** A directory with no log in it gets a new one first. */
    public static Report run(Cluster cluster, Progress progress) {
        return new ClusterInit(cluster, progress).run();
    }

    /** Fails if the prefix has a log, since a new one with the same keys would fork it. It only reads. */
    public static void requireNoLog(Cluster cluster) {
        if (cluster.bucket().get(Journal.key(0)).isPresent()) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    cluster.bucket().name()
                            + " already holds a log. To add a node to it, run `ledger-server serve` with an"
                            + " empty data directory; for another log, give another prefix in cluster.bucket");
        }
    }

    private Report run() {
        Optional<Membership> member = Membership.of(data);
        if (member.isEmpty()) {
            requireEmptyPrefix();
        } else if (!member.get().founding()) {
            TreeHead tree = cluster.openEnd().tree();
            return new Report(
                    cluster.keys().signers(cluster.journal().founding().origin()), tree, false, false, false);
        }
        Path secretFile = cluster.clusterSettings().secretFile();
        // A secret is made only before the membership, so never for a genesis that may be on its way under another.
        boolean isNewSecret = member.isEmpty() && Files.notExists(secretFile);
        if (!isNewSecret) {
            ClusterSecret.read(secretFile);
        }
        StoreProbe.run(cluster.bucket(), cluster.clusterSettings().store());
        boolean isNewLog = member.isEmpty() && !data.hasDatabase();
        if (isNewLog) {
            Startup.init(data.root(), settings, cluster.machine().wall());
        }
        DirectoryLock lock = DirectoryLock.acquire(data);
        try (lock) {
            if (!Membership.of(data).equals(member)) {
                throw new LedgerException(
                        Code.BAD_USAGE,
                        "another `ledger-server cluster init` has just used " + data + "; run this again");
            }
            try (OpenLog log = OpenLog.open(data, settings)) {
                // On a second run the other nodes may be ahead already, and the first run has made this check.
                if (member.isEmpty()) {
                    log.requireNewest();
                }
                if (isNewSecret) {
                    ClusterSecret.generate(secretFile);
                }
                moveIn(
                        log,
                        member.orElseGet(() -> Membership.founder(
                                cluster.bucket().name(),
                                cluster.machine().randomValue().get(),
                                Optional.empty())));
                return new Report(
                        log.identity().signers(), log.appender().committed().tree(), isNewLog, isNewSecret, true);
            }
        }
    }

    private void requireEmptyPrefix() {
        requireNoLog(cluster);
        cluster.bucket().firstKeys().stream()
                .filter(key -> !key.startsWith(StoreProbe.FOLDER) && !key.isEmpty())
                .findFirst()
                .ifPresent(key -> {
                    throw new LedgerException(
                            Code.BAD_USAGE,
                            cluster.bucket().name() + " is not empty: it has " + Text.quote(key)
                                    + "; give an empty prefix in cluster.bucket");
                });
    }

    private void moveIn(OpenLog log, Membership begun) {
        LogKeys keys = cluster.keys();
        TokenStore tokens = new TokenStore(data.root());
        tokens.initialize();
        // A database that was put back may lack renewals, and the genesis must not be dated before any of them.
        Instant guarded = log.guard().mark().time();
        if (guarded.isAfter(log.appender().committed().time())) {
            log.appender().commit(log.appender().newBatch(), guarded);
        }
        log.sign();
        keys.history().record(log.identity().signers(), log.appender().signed().note());
        begun.write(keys);
        Optional<String> first = Journal.uncheckedId(cluster.bucket());
        Membership sent = first.equals(Optional.of(begun.id())) ? begun : found(log, begun, first.isPresent());
        // No node starts without the tokens, and this one does not until the last step. So once others may run, nothing
        // that the bucket says can free this directory or have it found the log again.
        sent.withGenesisLanded().write(keys);
        tokens.moveInto(cluster.journal(), cluster.machine());
        Membership.node(begun.bucket(), begun.id()).write(keys);
    }

    /** Returns once this log's genesis is in a bucket that lacked it. */
    private Membership found(OpenLog log, Membership begun, boolean taken) {
        if (begun.landed()) {
            throw new LedgerException(
                    Code.STORE_DAMAGED,
                    "the log in " + data + " has moved into " + cluster.bucket().name() + ", where other nodes may have"
                            + " added to it, but " + cluster.clusterSettings().store()
                            + " no longer has its genesis; check cluster.endpoint, or put the journal back");
        }
        requireSameStore(begun);
        if (taken) {
            throw lostRace();
        }
        writeTiles(log, begun);
        return writeGenesis(log, begun);
    }

    /** What one store has at number 0 says nothing of a genesis that went to another with the same bucket's name. */
    private void requireSameStore(Membership begun) {
        begun.sentTo()
                .filter(store -> !store.equals(cluster.clusterSettings().store()))
                .ifPresent(store -> {
                    throw new LedgerException(
                            Code.BAD_USAGE,
                            "the log in " + data + " may have moved into " + Text.printable(store)
                                    + " already; run this again with the cluster.endpoint and cluster.region that it began with");
                });
    }

    /** Number 0 is taken for good, so this log is in no bucket. */
    private LedgerException lostRace() {
        return release(cluster.bucket().name() + " holds another log, which moved in first");
    }

    /** Only for a log whose genesis can never land. */
    private LedgerException release(String why) {
        Membership.end(cluster.keys());
        return new LedgerException(
                Code.BAD_USAGE,
                why + ". The log in " + data
                        + " has not moved, and belongs to no cluster. If the two logs have the same origin, never run this"
                        + " one, which would fork the other: to add a node, run `ledger-server serve` with an empty data"
                        + " directory. Otherwise give it a prefix of its own in cluster.bucket");
    }

    /** The tiles go first, since a node that finds the genesis joins from them. */
    private void writeTiles(OpenLog log, Membership begun) {
        DatedCheckpoint head = log.appender().signed();

        Optional<DatedCheckpoint> shown = log.store()
                .published()
                .filter(published -> settings.quorum() > 0)
                .or(() -> Optional.of(head))
                .filter(published -> log.identity().meetsQuorum(published.note()));
        try {
            PublicTiles.found(cluster.bucket(), log.store(), head.size(), shown, cluster.machine(), progress);
        } catch (PublicTiles.Taken taken) {
            throw begun.sentTo().isEmpty()
                    ? release(taken.getMessage())
                    : new LedgerException(
                            Code.BAD_USAGE,
                            taken.getMessage() + ", but this log's genesis may be on its way there; delete that"
                                    + " object, and run this again");
        }
    }

    private Membership writeGenesis(OpenLog log, Membership begun) {
        DatedCheckpoint head = log.appender().signed();
        Signers signers = log.identity().signers();
        Event.Genesis genesis = new Event.Genesis(
                signers.origin(),
                begun.id(),
                new Roster(signers.keys(), cluster.keys().history().recorded()));
        Journal journal = new Journal(
                cluster.bucket(),
                ClusterSecret.read(cluster.clusterSettings().secretFile()),
                JournalRecord.genesis(genesis, head.tree(), head.time()),
                cluster.machine());
        // A genesis that has been sent may land at any time, and from here on only another one frees the directory.
        Membership sent = Membership.founder(
                begun.bucket(),
                begun.id(),
                Optional.of(cluster.clusterSettings().store()));
        sent.write(cluster.keys());
        if (!journal.append(journal.genesis(), Duration.ofSeconds(30))
                && !Journal.uncheckedId(cluster.bucket()).orElseThrow().equals(begun.id())) {
            throw lostRace();
        }
        return sent;
    }
}
