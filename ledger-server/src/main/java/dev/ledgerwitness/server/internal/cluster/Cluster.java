package dev.ledgerwitness.server.internal.cluster;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.S3Bucket;
import dev.ledgerwitness.server.internal.cluster.protocol.Candidacy;
import dev.ledgerwitness.server.internal.cluster.protocol.Follower;
import dev.ledgerwitness.server.internal.cluster.protocol.Member;
import dev.ledgerwitness.server.internal.cluster.protocol.PublicTiles;
import dev.ledgerwitness.server.internal.config.ClusterSettings;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.LogKeys;
import dev.ledgerwitness.server.internal.data.Membership;
import dev.ledgerwitness.server.internal.journal.ClusterSecret;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Heartbeat;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import dev.ledgerwitness.server.internal.journal.Machine;
import dev.ledgerwitness.server.internal.journal.Roster;
import dev.ledgerwitness.server.internal.log.LogIdentity;
import dev.ledgerwitness.server.internal.log.OpenLog;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** A connection to a cluster's bucket, and the checks that settings, keys and a data directory fit it. It only reads. */
public final class Cluster implements AutoCloseable {
    private static final Duration COMMAND_PATIENCE = Duration.ofSeconds(20);

    private final ExecutorService requests =
            Executors.newCachedThreadPool(new DefaultThreadFactory("ledger-bucket", true));
    private final Settings settings;
    private final ClusterSettings cluster;
    private final DataDirectory data;
    private final Machine machine;
    private final Bucket bucket;
    private @Nullable Journal journal;

    /** @param patience how long the store may be silent before a request fails */
    Cluster(Settings settings, Clock clock, Duration patience) {
        this.settings = settings;
        this.cluster = settings.cluster()
                .orElseThrow(
                        () -> new LedgerException(
                                Code.BAD_USAGE,
                                "there are no cluster settings; give --config with a file that sets cluster.bucket and cluster.secret_file"));
        this.data = new DataDirectory(settings.data());
        Membership.of(data)
                .filter(member -> !member.bucket().equals(cluster.bucket().toString()))
                .ifPresent(other -> {
                    throw new LedgerException(
                            Code.BAD_USAGE,
                            data + " belongs to the cluster in " + Text.printable(other.bucket())
                                    + ", and using it with " + cluster.bucket()
                                    + " could fork the log; mend cluster.bucket, or give another --data");
                });
        this.machine = Machine.real(clock, requests);
        this.bucket = new S3Bucket(cluster.bucket(), cluster.endpoint(), cluster.region(), patience);
    }

    /** Makes no request yet. */
    public static Cluster connect(Settings settings, Clock clock) {
        return new Cluster(settings, clock, COMMAND_PATIENCE);
    }

    DataDirectory data() {
        return data;
    }

    Settings settings() {
        return settings;
    }

    ClusterSettings clusterSettings() {
        return cluster;
    }

    Machine machine() {
        return machine;
    }

    Bucket bucket() {
        return bucket;
    }

    LogKeys keys() {
        return LogIdentity.keysOf(data, settings.log());
    }

    private Optional<Journal> findJournal() {
        return Journal.find(bucket, () -> ClusterSecret.read(cluster.secretFile()), machine);
    }

    /** Fails unless the bucket has a journal, under this secret, of the log that the settings and the directory name. */
    Journal journal() {
        if (journal == null) {
            Optional<Membership> member = Membership.of(data);
            Journal found = findJournal().orElseThrow(() -> noJournal(member));
            String origin = found.founding().origin();
            settings.log()
                    .origin()
                    .or(keys().history()::recordedOrigin)
                    .filter(ours -> !ours.equals(origin))
                    .ifPresent(ours -> {
                        throw anotherLog("the log " + Text.quote(origin) + ", not " + Text.quote(ours));
                    });
            if (member.filter(ours -> !ours.id().equals(found.founding().id())).isPresent()) {
                throw anotherLog("another cluster than the one that " + data + " belongs to");
            }
            journal = found;
        }
        return journal;
    }

    LedgerException noJournal(Optional<Membership> member) {
        return member.filter(ours -> !ours.founding()).isPresent()
                ? new LedgerException(
                        Code.STORE_DAMAGED,
                        data + " belongs to a cluster in " + bucket.name() + ", but " + cluster.store()
                                + " has no journal there; check cluster.endpoint, or put the journal back")
                : new LedgerException(
                        Code.BAD_USAGE,
                        "there is no log in " + bucket.name()
                                + "; check cluster.bucket, or put one there with `ledger-server cluster init`");
    }

    private LedgerException anotherLog(String what) {
        return new LedgerException(
                Code.BAD_USAGE,
                bucket.name() + " holds " + what + "; give each log a prefix of its own in cluster.bucket");
    }

    /** The journal's last record. */
    JournalRecord end() {
        return journal().end(Heartbeat.newestIn(Heartbeat.read(journal())));
    }

    /** The journal's last record, unless that is the seal. */
    JournalRecord openEnd() {
        JournalRecord end = end();
        if (end.event() instanceof Event.Seal) {
            throw Member.sealed(journal());
        }
        return end;
    }

    /** Fails unless this node holds the keys that the cluster signs with. */
    void requireKeys(Roster roster) {
        LogKeys keys = keys();
        Optional<String> fault = keys.missingFile()
                .map(file -> InputFiles.show(file)
                        + " is missing. Give every node the same key files, through keys.log and keys.witness")
                .or(() -> Candidacy.keyFault(
                        roster, keys.signers(journal().founding().origin()).keys()));
        if (fault.isPresent()) {
            throw new LedgerException(
                    Code.BAD_USAGE, "this node cannot sign for the log in " + bucket.name() + ": " + fault.get());
        }
    }

    /** The tokens and blocks that all nodes share. */
    public TokenStore tokens() {
        openEnd();
        return TokenStore.shared(settings.data(), journal(), machine);
    }

    PublicTiles publicTiles(Policy policy) {
        return new PublicTiles(
                journal(),
                machine,
                note -> new DatedCheckpoint(
                        note, policy.verifyWithoutQuorum(note).logTime().orElse(Instant.EPOCH)));
    }

    /** Brings a node's database to the journal's end, and fails if anyone knows of more. It signs nothing. */
    Follower catchUp(OpenLog log) {
        log.store().upgrade();
        log.guard(log.appender().signed());
        List<PeerTree> seen = new ArrayList<>(
                log.identity().peers().ask(log.appender().signed().note()));
        PublicTiles tiles = publicTiles(log.identity().policy(Optional.empty()));
        tiles.read().map(tiles::sighting).ifPresent(seen::add);
        return Follower.start(journal(), log.appender(), log.guard().mark(), seen);
    }

    @Override
    public void close() {
        requests.shutdown();
        bucket.close();
    }
}
