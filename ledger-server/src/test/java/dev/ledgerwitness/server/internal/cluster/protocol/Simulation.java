package dev.ledgerwitness.server.internal.cluster.protocol;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.log.monitor.Condition;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.MemoryBucket;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import dev.ledgerwitness.server.internal.journal.ClusterSecret;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import dev.ledgerwitness.server.internal.journal.Machine;
import dev.ledgerwitness.server.internal.journal.Roster;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.sequencer.CheckpointSigner;
import dev.ledgerwitness.server.internal.sequencer.Leadership;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.MemoryTables;
import dev.ledgerwitness.server.internal.store.Store;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * One schedule of a three-node cluster, decided wholly by a seed and run on the caller's thread.
 *
 * <p>The protocol is blocking code, so a pause is a nested call: at any step of one task, the simulation may let time pass
 * and run other tasks, of this process too, before it returns. Writes that land late give the orders that nesting cannot.
 */
final class Simulation {
    /** A way to break the protocol from outside, to show that the observer would notice. */
    interface Sabotage {
        Sabotage NONE = new Sabotage() {};

        default Bucket bucket(Bucket real) {
            return real;
        }

        default Leadership leadership(Leadership real, CheckpointSigner signer) {
            return real;
        }
    }

    static final ClusterSecret SECRET = ClusterSecret.parse("a-secret-for-simulated-clusters-only".getBytes(UTF_8));
    static final Duration TAKEOVER = Duration.ofSeconds(5);
    static final Duration RENEWAL = Duration.ofSeconds(3);

    private static final int ACTIONS = 90;
    private static final int DEEPEST_PAUSE = 3;
    private static final List<Entry> ENTRIES = Stream.<Entry>concat(
                    Stream.of(Logs.pin(1), Logs.revocation(1, 0, Reason.RETIRED)),
                    LongStream.range(0, 60).mapToObj(Logs::anchor))
            .toList();
    private static final List<Duration> SKEWS = LongStream.of(0, 0, 2, -2, 50, -50, 240, -240, 3600, -3600)
            .mapToObj(Duration::ofSeconds)
            .toList();

    final Observer observer = new Observer();
    final List<Runnable> late = new ArrayList<>();
    final Random random;
    final Sabotage sabotage;
    final MemoryBucket bucket = new ObservedBucket();
    long nanos;

    private final List<SimulatedProcess.Host> hosts =
            Stream.of("a", "b", "c").map(SimulatedProcess.Host::new).toList();
    private final Map<String, Integer> counts;
    private final boolean endsInLeaving;
    private double networkFaults;
    private double interruptions;
    private int actionsLeft = ACTIONS;
    private int depth;

    /** @param counts gathers how often each kind of event happened */
    Simulation(long seed, Sabotage sabotage, Map<String, Integer> counts) {
        // Neighbouring seeds would give Random nearly the same first values.
        this.random = new Random(new SplittableRandom(seed).nextLong());
        this.sabotage = sabotage;
        this.counts = counts;
        this.networkFaults = pick(List.of(0.0, 0.01, 0.04, 0.12));
        this.interruptions = pick(List.of(0.01, 0.03, 0.08));
        this.endsInLeaving = random.nextInt(10) == 0;
    }

    Observer run() {
        found();
        hosts.forEach(this::restart);
        while (actionsLeft > 0) {
            if (random.nextInt(25) == 0) {
                pick(hosts).skew = pick(SKEWS);
            }
            act();
        }
        if (endsInLeaving) {
            leave();
        } else {
            calm();
            requireReceipt();
        }
        // Every node and disk is destroyed, and a new node must find all that was promised.
        hosts.forEach(host -> host.process.kill());
        SimulatedProcess survivor = new SimulatedProcess(this, new SimulatedProcess.Host("new"));
        if (survivor.open()) {
            observer.audit(survivor.store());
        }
        return observer;
    }

    /** Moves in a log that is empty, small, or about to fill its first tile. */
    private void found() {
        Machine machine = new Machine(Clock.systemUTC(), () -> 0, time -> {}, Runnable::run, () -> "");
        Store store = new MemoryTables(() -> {}).store();
        Batch batch = store.newBatch();
        for (int left = random.nextInt(40) == 0 ? Tile.FULL_WIDTH - 3 : random.nextInt(3); left > 0; left--) {
            batch.append(Leaf.of(batch.size(), Logs.START, Optional.empty(), Logs.anchor(-left)), Optional.empty());
        }
        observer.proposes(TreeHead.EMPTY, batch);
        DatedCheckpoint head = new DatedCheckpoint(observer.sign(batch.tree(), Logs.START), Logs.START);
        store.commit(batch, head);
        PublicTiles.found(
                bucket,
                store,
                head.size(),
                Optional.of(head).filter(any -> random.nextBoolean()),
                machine,
                (done, total) -> {});
        Event.Genesis genesis = new Event.Genesis(Logs.ORIGIN, "id", new Roster(List.of(), List.of()));
        Journal journal =
                new Journal(bucket, SECRET, JournalRecord.genesis(genesis, head.tree(), head.time()), machine);
        journal.append(journal.genesis(), TAKEOVER);
    }

    private void act() {
        actionsLeft--;
        if (random.nextInt(6) == 0) {
            landOne();
        }
        SimulatedProcess.Host host = pick(hosts);
        int die = random.nextInt(100);
        if (host.process == null || host.process.isDead()) {
            restart(host);
        } else if (die < 30) {
            write(hosts.stream()
                    .filter(any -> any.process != null && any.process.leads())
                    .findFirst()
                    .filter(any -> die < 24)
                    .orElse(host));
        } else if (die < 58) {
            host.process.run(SimulatedProcess.Task.SEQUENCER);
        } else if (die < 68) {
            host.process.run(SimulatedProcess.Task.HEARTBEAT);
        } else if (die < 76) {
            host.process.run(SimulatedProcess.Task.MIRROR);
        } else if (die < 84) {
            host.process.run(SimulatedProcess.Task.SEQUENCER);
            host.process.run(SimulatedProcess.Task.HEARTBEAT);
        } else if (die < 94) {
            nanos += (long) (random.nextDouble() * TAKEOVER.toNanos() * (die < 90 ? 0.2 : 1.5));
        } else {
            harm(host, die - 94);
        }
    }

    /** Entries repeat, as they do when a client tries again. */
    private void write(SimulatedProcess.Host host) {
        SimulatedProcess process = host.process;
        IntStream.rangeClosed(0, random.nextInt(3)).forEach(any -> process.submit(pick(ENTRIES)));
        process.run(SimulatedProcess.Task.SEQUENCER);
    }

    private void harm(SimulatedProcess.Host host, int kind) {
        long until = nanos + (long) (random.nextDouble() * 2 * TAKEOVER.toNanos());
        SimulatedProcess process = host.process;
        switch (kind) {
            case 0 -> host.cutOffUntil = until;
            case 1 -> host.cannotSignUntil = until;
            case 2, 3 -> {
                process.resign();
                process.kill();
            }
            case 4 -> process.kill();
            default -> {
                process.kill();
                host.disk = null;
                host.guard = random.nextBoolean() ? null : host.guard;
            }
        }
    }

    private void restart(SimulatedProcess.Host host) {
        if (host.process != null) {
            host.process.kill();
        }
        host.clockRate = interruptions == 0 ? 1 : pick(List.of(1.0, 1.0, 0.5, 3.0));
        host.process = new SimulatedProcess(this, host);
        host.process.serve();
    }

    private void landOne() {
        if (!late.isEmpty()) {
            late.remove(random.nextInt(late.size())).run();
        }
    }

    /** Called at each step of a process, which may be killed here, or paused while others go on. */
    void interrupt(SimulatedProcess process) {
        if (random.nextDouble() >= interruptions) {
            return;
        }
        if (random.nextInt(6) == 0) {
            count("crashes between two steps");
            process.kill();
        } else if (depth < DEEPEST_PAUSE) {
            count("pauses");
            depth++;
            nanos += random.nextInt(3) == 0 ? 2 * TAKEOVER.toNanos() : 0;
            for (int left = random.nextInt(8); left >= 0 && actionsLeft > 0; left--) {
                act();
            }
            depth--;
        }
    }

    /** The worst place for a pause, which chance alone would seldom give the others time to use. */
    void stallBeforeRecord(SimulatedProcess.Host stalled) {
        if (depth >= DEEPEST_PAUSE || random.nextDouble() >= 2 * interruptions) {
            return;
        }
        count("pauses");
        depth++;
        for (int turn = 0; turn < 2; turn++) {
            nanos += random.nextInt(4) * TAKEOVER.toNanos() / 2;
            hosts.stream()
                    .filter(host -> host != stalled && host.process != null)
                    .forEach(this::write);
        }
        depth--;
    }

    private void leave() {
        SimulatedProcess.Host host = pick(hosts);
        Optional<TreeHead> tree = Optional.empty();
        for (int attempt = 0; tree.isEmpty() && attempt < 3; attempt++) {
            if (attempt == 2) {
                calm();
            }
            // The others go on meanwhile, and may even start this node again, as if its lock had been freed by a crash.
            actionsLeft = ACTIONS / 5;
            host.process.kill();
            host.process = new SimulatedProcess(this, host);
            tree = host.process.leave();
        }
        count("seals");
        calm();
        hosts.forEach(this::write);
        if (tree.isEmpty()) {
            observer.note(Observer.Violation.OUTAGE, "the log could not leave");
        } else {
            observer.audit(host.disk.store());
        }
    }

    private void calm() {
        networkFaults = 0;
        interruptions = 0;
        while (!late.isEmpty()) {
            landOne();
        }
        for (SimulatedProcess.Host host : hosts) {
            host.skew = Duration.ZERO;
            host.cutOffUntil = 0;
            host.cannotSignUntil = 0;
        }
    }

    /** Once the faults end, whatever state they left must give a receipt within a takeover and two seconds. */
    private void requireReceipt() {
        // A clock at half speed counts a takeover twice as long, and one at treble speed ends each tenure early.
        hosts.stream()
                .filter(host -> host.process.isDead() || host.clockRate != 1)
                .forEach(this::restart);
        hosts.forEach(host -> host.process.run(SimulatedProcess.Task.SEQUENCER));
        int before = observer.receiptCount();
        long deadline = nanos + TAKEOVER.plusSeconds(2).toNanos();
        for (; observer.receiptCount() == before && nanos < deadline; nanos += 400_000_000) {
            for (SimulatedProcess.Host host : hosts) {
                host.process.submit(Logs.anchor(1000));
                host.process.run(SimulatedProcess.Task.SEQUENCER);
                host.process.run(SimulatedProcess.Task.HEARTBEAT);
            }
        }
        if (observer.receiptCount() == before) {
            observer.note(Observer.Violation.OUTAGE, "no receipt after the faults ended");
        }
        counts.merge("receipts", observer.receiptCount(), Integer::sum);
    }

    Instant now() {
        return Logs.START.plusNanos(nanos);
    }

    boolean isUnlucky() {
        return random.nextDouble() < networkFaults;
    }

    void count(String event) {
        counts.merge(event, 1, Integer::sum);
    }

    private <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private final class ObservedBucket extends MemoryBucket {
        ObservedBucket() {
            super(Simulation.this::now);
        }

        @Override
        public Optional<Condition.Version> put(String key, byte[] bytes, Headers headers, Condition condition) {
            StoredObject before = objects.get(key);
            Optional<Condition.Version> version = super.put(key, bytes, headers, condition);
            if (version.isPresent()) {
                observer.landed(this, key, before);
            }
            if (version.isPresent() && key.startsWith("journal/")) {
                JsonObject record = Json.parse(new String(bytes, ISO_8859_1).split("\n", 3)[1])
                        .asObject();
                count("records of type " + record.string("type"));
                if (record.string("time", Timestamps::parse)
                        .isAfter(Simulation.this.now().plusSeconds(60))) {
                    observer.note(Observer.Violation.FUTURE_TIME, key);
                }
            }
            return version;
        }
    }
}
