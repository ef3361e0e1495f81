package dev.ledgerwitness.server.internal.cluster.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.log.monitor.Condition;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.bucket.BucketException;
import dev.ledgerwitness.server.internal.bucket.ForwardingBucket;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.Machine;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.sequencer.Admission;
import dev.ledgerwitness.server.internal.sequencer.Appender;
import dev.ledgerwitness.server.internal.sequencer.CommittedRound;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.sequencer.Leadership;
import dev.ledgerwitness.server.internal.sequencer.LogClock;
import dev.ledgerwitness.server.internal.sequencer.Sequencer;
import dev.ledgerwitness.server.internal.sequencer.Submission;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.MemoryTables;
import dev.ledgerwitness.server.internal.store.Store;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.composite.CompositeMeterRegistry;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/**
 * One life of a node: the real journal, follower, member, sequencer, store and mirror, on simulated clocks, a disk in
 * memory and a network that the simulation controls. Each bucket request, disk write and signature is a point at which it
 * can be paused or killed.
 */
final class SimulatedProcess {
    private static final Map<AuthorId, PublicKey> MASTER_KEYS = new HashMap<>();

    /** The threads of a real node. Each can run while another of the same process is paused. */
    enum Task {
        SEQUENCER,
        HEARTBEAT,
        MIRROR
    }

    /** What outlives a process. */
    static final class Host {
        final URI url;
        MemoryTables disk;
        Guard.Mark guard;
        Duration skew = Duration.ZERO;
        double clockRate = 1;
        long cutOffUntil;
        long cannotSignUntil;
        SimulatedProcess process;

        Host(String name) {
            url = URI.create("http://" + name + "/");
        }
    }

    /** Unwinds a process that has been killed. Whatever catches it can do nothing more. */
    private static final class Killed extends RuntimeException {
        Killed() {
            super(null, null, false, false);
        }
    }

    private static final MeterRegistry NO_METRICS = new CompositeMeterRegistry();

    private final Set<Task> running = EnumSet.noneOf(Task.class);
    private final Health health = new Health();
    private final Simulation world;
    private final Host host;
    private final Machine machine;
    private Journal journal;
    private Store store;
    private Appender log;
    private Follower follower;
    private Member member;
    private Sequencer sequencer;
    private PublicTiles tiles;
    private DatedCheckpoint published;
    private boolean dead;

    SimulatedProcess(Simulation world, Host host) {
        this.world = world;
        this.host = host;
        long origin = world.random.nextLong();
        double rate = host.clockRate;
        this.machine = new Machine(
                ((InstantSource) () -> world.now().plus(host.skew)).withZone(ZoneOffset.UTC),
                () -> origin + (long) (world.nanos * rate),
                time -> world.nanos += time.toNanos(),
                Runnable::run,
                () -> Long.toHexString(world.random.nextLong()));
    }

    /** Joins if the disk is empty, and catches up. A process that cannot do that exits. */
    boolean open() {
        return attempt(() -> {
            journal = Journal.find(world.sabotage.bucket(new Network()), () -> Simulation.SECRET, machine)
                    .orElseThrow();
            tiles = new PublicTiles(journal, machine, world.observer::verify);
            if (host.guard == null) {
                host.guard = new Guard.Mark(
                        journal.genesis().tree(), journal.genesis().time());
            }
            if (host.disk == null) {
                MemoryTables staging = new MemoryTables(this::step);
                Rebuild.run(
                        journal,
                        tiles.read().map(DatedCheckpoint::size).orElse(0L),
                        staging.store(),
                        this::sign,
                        machine,
                        (done, total) -> {});
                host.disk = staging;
                world.count("joins");
            }
            host.disk = host.disk.afterPowerCut(world.random, this::step);
            store = host.disk.store();
            store.resume(store.committed().orElseThrow());
            log = new Appender(store, store::commit, this::sign, health);
            follower = Follower.start(
                    journal,
                    log,
                    host.guard,
                    tiles.read().map(tiles::sighting).stream().toList());
        });
    }

    void serve() {
        if (open()) {
            member = new Member(
                    journal,
                    follower,
                    log,
                    health,
                    new Candidacy(host.url, List.of(), Simulation.TAKEOVER),
                    machine,
                    NO_METRICS);
            member.setWilling(true);
            sequencer = new Sequencer(
                    log,
                    new Watched(world.sabotage.leadership(member, this::sign)),
                    new LogClock(machine.wall(), machine.nanoTime(), host.guard.time()),
                    new Sequencer.Limits(Simulation.RENEWAL, 1000),
                    health,
                    this::publish,
                    NO_METRICS);
        }
    }

    /** Runs {@code cluster leave}, and returns the tree that this node would go on with alone. */
    Optional<TreeHead> leave() {
        boolean left = open() && attempt(() -> Sealing.run(journal, follower, host.url.toString()));
        kill();
        return left ? Optional.of(log.committed().tree()) : Optional.empty();
    }

    void run(Task task) {
        if (sequencer == null || dead || !running.add(task)) {
            return;
        }
        attempt(() -> {
            switch (task) {
                case SEQUENCER -> sequencer.step();
                case HEARTBEAT -> member.beat();
                case MIRROR -> mirror();
            }
        });
        running.remove(task);
        if (!dead && health.stopped().isPresent() && !(follower.position().event() instanceof Event.Seal)) {
            world.observer.note(
                    Observer.Violation.OUTAGE,
                    String.valueOf(health.stopped().orElseThrow().getCause()));
        }
    }

    /** Even a deposed writer's mirror may be in the middle of a pass, so any node runs one. */
    private void mirror() {
        try {
            if (published != null) {
                tiles.publish(store, published).ifPresent(member::reconcile);
            }
        } catch (BucketException triedAgainLater) {
            world.count("failed mirror passes");
        }
    }

    private boolean attempt(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException e) {
            if (!dead
                    && !(e instanceof BucketException)
                    && !(e instanceof IllegalStateException && world.nanos < host.cannotSignUntil)) {
                world.observer.note(Observer.Violation.OUTAGE, e.toString());
            }
            kill();
        }
        return !dead;
    }

    void submit(Entry entry) {
        if (sequencer != null && !dead) {
            Submission submission = new Submission(entry, true, Admission.ANY, new CompletableFuture<>());
            submission.outcome().thenAccept(placed -> world.observer.receipt(placed.leaf()));
            sequencer.submit(
                    entry instanceof SignedStatement signed ? submission.signedBy(masterKeyOf(signed)) : submission);
        }
    }

    /** A server learns this when it checks the statement's signatures. */
    private static PublicKey masterKeyOf(SignedStatement signed) {
        return MASTER_KEYS.computeIfAbsent(
                signed.author(), author -> Logs.key("master-" + author).publicKey());
    }

    private void publish(CommittedRound round) {
        step();
        host.guard = new Guard.Mark(round.head().tree(), round.head().time());
        published = round.head();
        step();
        round.waiters().forEach(waiter -> waiter.outcome().complete(waiter.placed()));
    }

    private SignedCheckpoint sign(TreeHead tree, Instant time) {
        step();
        if (world.nanos < host.cannotSignUntil) {
            world.count("failed signatures");
            throw new IllegalStateException("the HSM is away");
        }
        SignedCheckpoint note = world.observer.sign(tree, time);
        step();
        return note;
    }

    /** SIGTERM. */
    void resign() {
        if (member != null) {
            member.setWilling(false);
            run(Task.HEARTBEAT);
        }
    }

    void kill() {
        dead = true;
    }

    boolean isDead() {
        return dead;
    }

    boolean leads() {
        return !dead && member != null && member.leads();
    }

    Store store() {
        return store;
    }

    /** Between any two steps, the rest of the world may move on, and this process may die. */
    private void step() {
        if (!dead) {
            world.interrupt(this);
        }
        if (dead) {
            throw new Killed();
        }
    }

    /** Shows the observer what each proposed tree is made of. */
    private final class Watched implements Leadership {
        private final Leadership real;

        Watched(Leadership real) {
            this.real = real;
        }

        @Override
        public boolean update() {
            return real.update();
        }

        @Override
        public void commit(Batch batch, Instant time) {
            world.observer.proposes(log.committed().tree(), batch);
            real.commit(batch, time);
        }
    }

    /** The way to the bucket, on which requests and replies are lost, held up and repeated. */
    private final class Network extends ForwardingBucket {
        Network() {
            super(world.bucket);
        }

        @Override
        public Optional<StoredObject> get(String key) {
            send();
            Optional<StoredObject> found = super.get(key);
            return receive(found);
        }

        @Override
        public Optional<Condition.Version> put(String key, byte[] bytes, Headers headers, Condition condition) {
            boolean isRecord = key.startsWith("journal/");
            if (isRecord && !dead) {
                world.stallBeforeRecord(host);
            }
            send();
            if (world.isUnlucky() || (isRecord && world.isUnlucky())) {
                // An outage often follows, in which the sender gives up and the others go on.
                host.cutOffUntil = world.nanos + world.random.nextInt(3) * Simulation.TAKEOVER.toNanos();
                world.late.add(() -> world.count(
                        super.put(key, bytes, headers, condition).isPresent() && isRecord
                                ? "records that landed late"
                                : "other late writes"));
                throw new BucketException("timed out");
            }
            Optional<Condition.Version> version = super.put(key, bytes, headers, condition);
            if (version.isEmpty()
                    && isRecord
                    && !Arrays.equals(world.bucket.objects.get(key).bytes(), bytes)) {
                world.count(
                        new String(bytes, UTF_8).contains("\"type\":\"claim\"")
                                ? "claims that lost a race"
                                : "rounds that were fenced off");
            }
            if (world.isUnlucky()) {
                world.count("requests that were sent twice");
                version = super.put(key, bytes, headers, condition);
            }
            return receive(version);
        }

        private void send() {
            step();
            world.nanos += 1_000_000;
            if (world.nanos < host.cutOffUntil || world.isUnlucky()) {
                world.nanos += world.random.nextInt(500_000_000);
                throw new BucketException("no route to the store");
            }
        }

        private <T> T receive(T reply) {
            step();
            if (world.isUnlucky()) {
                world.count("lost replies");
                throw new BucketException("the reply was lost");
            }
            return reply;
        }
    }
}
