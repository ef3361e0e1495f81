package dev.ledgerwitness.server.internal.cluster.protocol;

import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.bucket.BucketException;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Heartbeat;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import dev.ledgerwitness.server.internal.journal.Machine;
import dev.ledgerwitness.server.internal.log.Role;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.sequencer.Appender;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.sequencer.Leadership;
import dev.ledgerwitness.server.internal.store.Batch;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One process's part in a cluster: it follows, claims when the log has no writer, and commits while its claim stands.
 *
 * <p>Two threads drive it. The sequencer's calls {@link #update} and {@link #commit}, and alone appends to the database.
 * Another calls {@link #beat}. They share no lock, so neither waits for a request of the other's.
 */
public final class Member implements Role {
    /** The process that the newest claim names. */
    public record Writer(long claim, URI url) {}

    /**
     * What the latest look at the bucket found.
     *
     * @param writer empty if there is none to ask
     * @param vacant whether it has stopped, or been silent for too long
     * @param currentAt when the journal had no more than this node has. A look at a busy log begins long before that
     */
    private record Outlook(Optional<Writer> writer, boolean vacant, long size, long currentAt) {}

    private static final Logger LOG = LoggerFactory.getLogger(Member.class);

    /** A set, since a node that cannot follow is shown the same checkpoint every second. */
    private final Set<PeerTree> sightings = ConcurrentHashMap.newKeySet();

    private final Journal journal;
    private final Follower follower;
    private final Appender log;
    private final Health health;
    private final Candidacy candidacy;
    private final Machine machine;
    private final TakeoverTimer timer;
    private final Trouble bucketTrouble = new Trouble(LOG, "Cannot follow the journal");
    private final Trouble beatTrouble = new Trouble(LOG, "Cannot write the heartbeat");
    private final Trouble unfit = new Trouble(LOG, "The log has no writer, and this node cannot take over");
    private final Timer commitTime;
    private final Counter takeovers;

    /** The latest, which may be over. */
    private volatile Optional<Tenure> tenure = Optional.empty();

    private volatile Outlook outlook;
    private volatile boolean willing;
    private volatile boolean hurried = true;
    private volatile long updatedAt;
    private volatile long written;
    private long polledAt;
    private OptionalLong ledAt = OptionalLong.empty();

    public Member(
            Journal journal,
            Follower follower,
            Appender log,
            Health health,
            Candidacy candidacy,
            Machine machine,
            MeterRegistry metrics) {
        this.journal = journal;
        this.follower = follower;
        this.log = log;
        this.health = health;
        this.candidacy = candidacy;
        this.machine = machine;
        this.timer = new TakeoverTimer(machine, candidacy.takeover());
        this.outlook = new Outlook(Optional.empty(), true, log.committed().size(), machine.nanos());
        this.commitTime = Timer.builder("ledger.cluster.commit")
                .description("A round's write to the bucket")
                .serviceLevelObjectives(Health.LATENCY_BUCKETS.toArray(Duration[]::new))
                .register(metrics);
        this.takeovers = Counter.builder("ledger.cluster.takeovers")
                .description("Times that this node became the writer")
                .register(metrics);
    }

    @Override
    public boolean update() {
        updatedAt = machine.nanos();
        if (leads()) {
            ledAt = OptionalLong.of(updatedAt);
            recordTokens();
            return true;
        }
        // The database is about to follow the journal, and a tenure could not go on from there.
        tenure.ifPresent(held -> held.end(whyUnfit().orElse("it is stopping")));
        if (hurried || machine.hasPassed(candidacy.pollPeriod(), polledAt)) {
            hurried = false;
            polledAt = machine.nanos();
            try {
                if (follow() && willing && !hasJustLed()) {
                    claim();
                }
                bucketTrouble.clear();
            } catch (BucketException e) {
                bucketTrouble.report(e.getMessage());
            } catch (LedgerException e) {
                health.stop("this node cannot follow its cluster", e);
            }
        }
        return leads();
    }

    /** A change of the tokens does not wait for the next renewal. Its round has no new time, so nothing is signed. */
    private void recordTokens() {
        JournalRecord end = follower.position();
        if (journal.newestTokens() > end.tokens()) {
            follower.sequenced(tenure.orElseThrow().commit(List.of(), end.tree(), end.time()));
        }
    }

    /** Reads to the journal's end, and returns whether the log has no writer. */
    private boolean follow() {
        // Others are asked first and the journal last. So whatever they know and it lacks was lost, and is not just
        // new.
        long lookedAt = machine.nanos();
        List<PeerTree> seen = List.copyOf(sightings);
        Optional<Heartbeat> heartbeat = Heartbeat.read(journal);
        written = Heartbeat.newestIn(heartbeat);
        heartbeat.ifPresent(this::learnWriter);
        long currentAt = follower.catchUp(written);
        for (PeerTree tree : seen) {
            follower.requireKnows(tree);
            sightings.remove(tree);
        }
        JournalRecord end = follower.position();
        if (end.event() instanceof Event.Seal) {
            outlook = new Outlook(Optional.empty(), true, end.tree().size(), currentAt);
            health.stop("it has left this cluster", sealed(journal));
            return false;
        }
        boolean vacant = timer.isVacant(end, heartbeat, lookedAt);
        boolean ours = tenure.filter(last -> last.claim() == end.term()).isPresent();
        Optional<Writer> writer = !ours && follower.opening() instanceof Event.Claim claim
                ? Optional.of(new Writer(end.term(), claim.url()))
                : Optional.empty();
        look(new Outlook(writer, vacant, end.tree().size(), currentAt));
        return vacant;
    }

    /** Catching up can take long, and requests can go to a new writer meanwhile. */
    private void learnWriter(Heartbeat beat) {
        Outlook last = outlook;
        long known = last.writer()
                .map(Writer::claim)
                .orElse(tenure.map(Tenure::claim).orElse(0L));
        if (beat.claim() > known && journal.require(beat.claim()).event() instanceof Event.Claim claim) {
            look(new Outlook(
                    Optional.of(new Writer(beat.claim(), claim.url())), beat.stopped(), last.size(), last.currentAt()));
        }
    }

    private void look(Outlook next) {
        if (!next.writer().equals(outlook.writer())) {
            next.writer().ifPresent(other -> LOG.info("Following the writer at {}", Urls.show(other.url())));
        }
        outlook = next;
    }

    /** Why no node may run on a journal that has its seal. */
    public static LedgerException sealed(Journal journal) {
        return new LedgerException(
                Code.BAD_USAGE,
                "the log has left " + journal.bucket().name()
                        + ", and goes on in the data directory where `ledger-server cluster leave` ran."
                        + " If that was this one, run the command again to finish; if not, retire this node");
    }

    /** Whatever ended this node's tenure may end the next as well, so the others get the first chance. */
    private boolean hasJustLed() {
        return ledAt.isPresent() && !machine.hasPassed(candidacy.takeover(), ledAt.getAsLong());
    }

    /** A crash after the claim leaves a writer that never beats, and the others take over from it in their turn. */
    private void claim() {
        Optional<String> fault = Candidacy.keyFault(follower.opening().keys(), candidacy.keys())
                .or(() -> log.sign().isPresent() ? Optional.empty() : Optional.of("it cannot sign"))
                .or(this::whyUnfit);
        fault.ifPresentOrElse(unfit::report, unfit::clear);
        if (fault.isPresent()) {
            return;
        }
        JournalRecord end = follower.position();
        // In a bucket that was put back the next number is free too, but a claim there would stand beyond a gap.
        journal.requireKept(end);
        JournalRecord claim = end.next(
                candidacy.claimAfter(follower.opening(), machine),
                end.tree(),
                machine.timeFrom(end.time()),
                journal.newestTokens());
        if (!journal.append(claim, candidacy.takeover())) {
            hurried = true;
            return;
        }
        follower.appended(claim);
        outlook = new Outlook(Optional.empty(), true, claim.tree().size(), outlook.currentAt());
        // The old writer learns from this beat that it is deposed, so it comes before any receipt that it would lack.
        Tenure won = new Tenure(journal, machine, candidacy.takeover(), claim);
        if (won.beat()) {
            updatedAt = machine.nanos();
            ledAt = OptionalLong.of(updatedAt);
            tenure = Optional.of(won);
            takeovers.increment();
            LOG.info(
                    "This node is now the writer, from record {} and entry {}",
                    claim.number(),
                    claim.tree().size());
        }
    }

    private Optional<String> whyUnfit() {
        return health.whyNotSequencing()
                .map(LedgerException::getMessage)
                .or(() -> Candidacy.clockFault(machine, journal.bucket()));
    }

    @Override
    public void commit(Batch batch, Instant time) {
        Tenure held = tenure.orElseThrow(Leadership.NotWriter::new);
        whyUnfit().ifPresent(held::end);
        follower.sequenced(commitTime.record(() -> held.commit(batch.leafBytes(), batch.tree(), time)));
    }

    /** Tells the others that this node still writes, or that it no longer does. It does nothing on a follower. */
    public void beat() {
        tenure.ifPresent(held -> {
            if (!willing) {
                held.end("it is stopping");
            } else if (held.holds() && machine.hasPassed(candidacy.takeover(), updatedAt)) {
                held.end("a round has taken over " + Durations.format(candidacy.takeover())
                        + ", in the bucket, on the disk or in signing");
            }
            whyUnfit().ifPresent(held::end);
            try {
                held.beat();
                beatTrouble.clear();
            } catch (BucketException e) {
                beatTrouble.report(e.getMessage());
            } catch (LedgerException e) {
                health.stop("this node cannot follow its cluster", e);
            }
        });
    }

    /** Whether this node may claim. It should be while the others can reach it. */
    public void setWilling(boolean mayClaim) {
        willing = mayClaim;
        hurried = true;
    }

    @Override
    public void hurry() {
        hurried = true;
    }

    @Override
    public boolean leads() {
        return willing
                && health.whyNotSequencing().isEmpty()
                && tenure.filter(Tenure::holds).isPresent();
    }

    @Override
    public boolean reconcile(PeerTree seen) {
        if (seen.size() > log.committed().size() || !seen.agreesWith(log.tree())) {
            sightings.add(seen);
            tenure.ifPresent(held -> held.end(seen.source() + " has seen a tree that this node lacks"));
            hurried = true;
        }
        return true;
    }

    @Override
    public Optional<LedgerException> whyNoWriter() {
        if (leads()) {
            return Optional.empty();
        }
        Outlook last = outlook;
        if (machine.hasPassed(candidacy.takeover(), last.currentAt())) {
            return Optional.of(new LedgerException(
                    Code.NOT_READY,
                    "this node is behind its cluster, or cannot reach the bucket; the cause is in its log"));
        }
        return last.vacant() || last.writer().isEmpty() ? Optional.of(new Leadership.NotWriter()) : Optional.empty();
    }

    /** The other process that claimed last, as far as this node knows. It may be dead. */
    public Optional<Writer> writer() {
        return outlook.writer();
    }

    /** How many entries the journal had, if this node has read to its end since a reading of the monotonic clock. */
    public OptionalLong sizeSince(long nanos) {
        Outlook last = outlook;
        return last.currentAt() - nanos >= 0 ? OptionalLong.of(last.size()) : OptionalLong.empty();
    }

    /** How many entries the log had when this node last claimed. Earlier writers may have given receipts for them all. */
    public long inherited() {
        return tenure.map(Tenure::inherited).orElse(0L);
    }

    /** How many records the writer is known to have committed that this node has yet to store. */
    public long recordsBehind() {
        return Math.max(0, written - follower.position().number());
    }

    /** How long ago this node was last known to have the whole journal. */
    public Duration lag() {
        return leads() ? Duration.ZERO : Duration.ofNanos(machine.nanos() - outlook.currentAt());
    }
}
