package dev.ledgerwitness.server.internal.cluster.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.MemoryBucket;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.data.Signers;
import dev.ledgerwitness.server.internal.journal.Event;
import dev.ledgerwitness.server.internal.journal.Heartbeat;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.journal.JournalRecord;
import dev.ledgerwitness.server.internal.journal.Machine;
import dev.ledgerwitness.server.internal.journal.Roster;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.sequencer.Appender;
import dev.ledgerwitness.server.internal.sequencer.CheckpointSigner;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.sequencer.LogClock;
import dev.ledgerwitness.server.internal.sequencer.Sequencer;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.MemoryTables;
import dev.ledgerwitness.server.internal.store.Store;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.net.URI;
import java.time.Duration;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Schedules of a writer that the simulation seldom or never draws. */
class WriterTest {
    private static final Duration RENEWAL = Duration.ofMillis(100);
    private static final CheckpointSigner SIGNER =
            new Signers(List.of(NoteSigner.log(Logs.ORIGIN, Logs.key("log"))), List.of())::sign;

    private long nanos;
    private final MemoryBucket bucket = new MemoryBucket(() -> Logs.START.plusNanos(nanos));
    private final JournalRecord genesis = JournalRecord.genesis(
            new Event.Genesis(Logs.ORIGIN, "id", new Roster(List.of(), List.of())), TreeHead.EMPTY, Logs.START);
    private Process writer;

    private final class Process {
        final Health health = new Health();
        final Journal journal;
        final Appender log;
        final Member member;
        final Sequencer sequencer;
        Runnable duringDiskWrite = () -> {};

        Process(String name, Duration skew) {
            InstantSource wall = () -> Logs.START.plusNanos(nanos).plus(skew);
            Machine machine =
                    new Machine(wall.withZone(ZoneOffset.UTC), () -> nanos, time -> {}, Runnable::run, () -> name);
            journal = new Journal(bucket, Simulation.SECRET, genesis, machine);
            journal.append(genesis, Duration.ZERO);
            Store store = new MemoryTables(() -> {}).store();
            store.commit(store.newBatch(), new DatedCheckpoint(SIGNER.sign(TreeHead.EMPTY, Logs.START), Logs.START));
            log = new Appender(
                    store,
                    (batch, time) -> {
                        duringDiskWrite.run();
                        store.commit(batch, time);
                    },
                    SIGNER,
                    health);
            member = new Member(
                    journal,
                    Follower.start(journal, log, new Guard.Mark(TreeHead.EMPTY, Logs.START), List.of()),
                    log,
                    health,
                    new Candidacy(URI.create("http://" + name + "/"), List.of(), Simulation.TAKEOVER),
                    machine,
                    new SimpleMeterRegistry());
            member.setWilling(true);
            sequencer = new Sequencer(
                    log,
                    member,
                    new LogClock(machine.wall(), machine.nanoTime(), Logs.START),
                    new Sequencer.Limits(RENEWAL, 1000),
                    health,
                    round -> {},
                    new SimpleMeterRegistry());
            sequencer.step();
        }

        void stepAfter(Duration time) {
            nanos += time.toNanos();
            sequencer.step();
        }
    }

    @BeforeEach
    void claim() {
        writer = new Process("a", Duration.ZERO);
        assertThat(writer.member.leads()).isTrue();
    }

    @Test
    void aWriterThatWakesAndClaimsInOneStepGoesOnFromItsSuccessorsTime() {
        Process successor = new Process("b", Duration.ofSeconds(30));
        successor.stepAfter(Simulation.TAKEOVER);
        assertThat(successor.member.leads()).isTrue();
        successor.member.setWilling(false);
        successor.member.beat();

        writer.stepAfter(RENEWAL);

        assertThat(writer.health.stopped()).isEmpty();
        assertThat(writer.member.leads()).isTrue();
        assertThat(writer.log.signed().time()).isEqualTo(successor.log.signed().time());
    }

    /** The writer's next number is free in the older copy too, so its newest record is always there. */
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aBusyWriterStopsIfTheBucketIsRolledBackUnderIt(boolean lostBeforeItsBeat) {
        Map<String, StoredObject> copy = Map.copyOf(bucket.objects);
        if (lostBeforeItsBeat) {
            writer.stepAfter(RENEWAL);
            writer.member.beat();
        } else {
            writer.member.beat();
            writer.stepAfter(RENEWAL);
        }
        bucket.objects.clear();
        bucket.objects.putAll(copy);

        writer.stepAfter(RENEWAL);
        writer.member.beat();

        assertThat(writer.member.leads()).isFalse();
        assertThat(writer.health.stopped().orElseThrow().getCause()).hasMessageContaining("was rolled back");
    }

    @Test
    void anOldHeartbeatAloneDoesNotStopTheWriter() {
        byte[] old = bucket.objects.get(Heartbeat.KEY).bytes();
        writer.stepAfter(RENEWAL);
        writer.member.beat();
        writer.stepAfter(RENEWAL);
        bucket.put(Heartbeat.KEY, old, Bucket.Headers.PRIVATE, Bucket.Condition.NONE);

        writer.member.beat();

        assertThat(writer.member.leads()).isTrue();
        assertThat(bucket.objects.get(Heartbeat.KEY).bytes()).isNotEqualTo(old);
    }

    @Test
    void aNodeThatCannotFollowKeepsOneCopyOfWhatItSeesEverySecond() {
        IntStream.range(0, 100).forEach(any -> writer.member.reconcile(new PeerTree("public/", 1, Optional.empty())));

        assertThat(writer.member)
                .extracting("sightings", InstanceOfAssertFactories.ITERABLE)
                .hasSize(1);
    }

    /** Each of its looks takes three writes to its disk, and so longer than a takeover. */
    @Test
    void aSlowFollowerThatKeepsUpWithABusyWriterIsReady() {
        Process follower = new Process("b", Duration.ZERO);
        follower.duringDiskWrite = () -> IntStream.range(0, 2).forEach(any -> {
            writer.stepAfter(Simulation.TAKEOVER.dividedBy(5));
            writer.member.beat();
        });
        follower.duringDiskWrite.run();

        for (int look = 0; look < 5; look++) {
            long began = nanos;
            follower.sequencer.step();

            assertThat(Duration.ofNanos(nanos - began)).isGreaterThan(Simulation.TAKEOVER);
            assertThat(follower.member.whyNoWriter()).isEmpty();
            assertThat(follower.member.sizeSince(nanos)).isEmpty();
        }
        assertThat(writer.member.leads()).isTrue();
    }

    @Test
    void aChangeOfTheTokensIsRecordedOnceWithNoNewCheckpointAndReachesTheFollowers() {
        Process follower = new Process("b", Duration.ZERO);
        DatedCheckpoint signed = writer.log.signed();
        int objects = bucket.objects.size();

        writer.journal.sawTokens(7);
        writer.stepAfter(RENEWAL.dividedBy(4));
        writer.stepAfter(RENEWAL.dividedBy(4));

        assertThat(bucket.objects).hasSize(objects + 1);
        assertThat(writer.log.signed()).isEqualTo(signed);
        writer.stepAfter(RENEWAL);
        follower.stepAfter(Duration.ofSeconds(1));
        assertThat(follower.journal.newestTokens()).isEqualTo(7);
        assertThat(follower.log.committed()).isEqualTo(writer.log.committed());
    }
}
