package dev.ledgerwitness.server.internal.cluster.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dev.ledgerwitness.client.internal.log.monitor.Condition;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.BucketException;
import dev.ledgerwitness.server.internal.bucket.ForwardingBucket;
import dev.ledgerwitness.server.internal.sequencer.CheckpointSigner;
import dev.ledgerwitness.server.internal.sequencer.Leadership;
import dev.ledgerwitness.server.internal.store.Batch;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

/** {@code -Dcluster.schedules=N} runs more schedules, and {@code -Dcluster.seed=N} begins at another. */
class SimulationTest {
    private static final int SCHEDULES = Integer.getInteger("cluster.schedules", 2000);
    private static final long FIRST_SEED = Long.getLong("cluster.seed", 0);
    private static final Logger OURS = (Logger) LoggerFactory.getLogger("dev.ledgerwitness");
    private static Level level;

    @BeforeAll
    static void silence() {
        level = OURS.getLevel();
        OURS.setLevel(Level.OFF);
    }

    @AfterAll
    static void restore() {
        OURS.setLevel(level);
    }

    @Test
    void noScheduleForksTheLogOrLosesAReceipt() {
        Map<String, Integer> counts = new TreeMap<>();
        for (long seed = FIRST_SEED; seed < FIRST_SEED + SCHEDULES; seed++) {
            assertThat(new Simulation(seed, Simulation.Sabotage.NONE, counts).run().violations)
                    .as("seed %d", seed)
                    .isEmpty();
        }
        System.out.println(SCHEDULES + " schedules: " + counts);
        assertThat(List.of(
                        "receipts",
                        "pauses",
                        "crashes between two steps",
                        "lost replies",
                        "requests that were sent twice",
                        "records that landed late",
                        "claims that lost a race",
                        "rounds that were fenced off",
                        "failed signatures",
                        "joins",
                        "seals"))
                .allSatisfy(event ->
                        assertThat(counts.getOrDefault(event, 0)).as(event).isGreaterThanOrEqualTo(SCHEDULES / 50));
    }

    @Test
    void aSeedAlwaysGivesTheSameRun() {
        LongFunction<Integer> trace =
                seed -> new Simulation(seed, Simulation.Sabotage.NONE, new HashMap<>()).run().trace;
        List<Integer> first = LongStream.range(0, 20).mapToObj(trace).toList();

        assertThat(LongStream.range(0, 20).mapToObj(trace))
                .containsExactlyElementsOf(first)
                .doesNotHaveDuplicates();
    }

    @Test
    void findsAForkIfTheFenceIsBroken() {
        assertFinds(
                Observer.Violation.FORK,
                ofJournalWrites(
                        (real, key, bytes) -> real.put(key, bytes, Bucket.Headers.PRIVATE, Bucket.Condition.NONE)));
    }

    @Test
    void findsAForkIfATreeIsSignedBeforeItsCommit() {
        assertFinds(Observer.Violation.FORK, ofCommits((real, signer, batch, time) -> {
            signer.sign(batch.tree(), time);
            real.commit(batch, time);
        }));
    }

    @Test
    void findsALostReceiptIfAnUnclearWriteIsTakenForASuccess() {
        assertFinds(Observer.Violation.LOST_RECEIPT, ofJournalWrites((real, key, bytes) -> {
            try {
                return real.put(key, bytes, Bucket.Headers.PRIVATE, Bucket.Condition.ABSENT);
            } catch (BucketException unclear) {
                return Optional.of(new Bucket.Condition.Version("hoped for"));
            }
        }));
    }

    @Test
    void findsAFreshDateOnAnOldTreeIfARenewalIsNotCommitted() {
        assertFinds(Observer.Violation.STALE_TREE, ofCommits((real, signer, batch, time) -> {
            if (batch.count() > 0) {
                real.commit(batch, time);
            }
        }));
    }

    private static void assertFinds(Observer.Violation violation, Simulation.Sabotage sabotage) {
        assertThat(LongStream.range(0, 3000)
                        .anyMatch(seed -> new Simulation(seed, sabotage, new HashMap<>())
                                .run()
                                .violations
                                .containsKey(violation)))
                .as("a schedule with a %s", violation)
                .isTrue();
    }

    private interface JournalWrite {
        Optional<Bucket.Condition.Version> put(Bucket real, String key, byte[] bytes);
    }

    private static Simulation.Sabotage ofJournalWrites(JournalWrite write) {
        return new Simulation.Sabotage() {
            @Override
            public Bucket bucket(Bucket real) {
                return new ForwardingBucket(real) {
                    @Override
                    public Optional<Condition.Version> put(
                            String key, byte[] bytes, Headers headers, Condition condition) {
                        return key.startsWith("journal/")
                                ? write.put(real, key, bytes)
                                : real.put(key, bytes, headers, condition);
                    }
                };
            }
        };
    }

    private interface Commit {
        void run(Leadership real, CheckpointSigner signer, Batch batch, Instant time);
    }

    private static Simulation.Sabotage ofCommits(Commit commit) {
        return new Simulation.Sabotage() {
            @Override
            public Leadership leadership(Leadership real, CheckpointSigner signer) {
                return new Leadership() {
                    @Override
                    public boolean update() {
                        return real.update();
                    }

                    @Override
                    public void commit(Batch batch, Instant time) {
                        commit.run(real, signer, batch, time);
                    }
                };
            }
        };
    }
}
