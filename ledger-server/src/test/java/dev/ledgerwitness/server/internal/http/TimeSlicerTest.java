package dev.ledgerwitness.server.internal.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import java.net.InetAddress;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class TimeSlicerTest {
    private final AtomicLong nanos = new AtomicLong();
    private final Queue<Runnable> timers = new ArrayDeque<>();
    private final MemoryBudget budget = new MemoryBudget(600);
    private final TimeSlicer turns = new TimeSlicer("anchors", timers::add, nanos::get, budget);
    private final List<Integer> done = new ArrayList<>();

    /** A job of 100 bytes that takes a quarter of a turn. */
    private CompletableFuture<Boolean> run(int job) {
        return turns.run(InetAddress.getLoopbackAddress(), 100, () -> {
            nanos.addAndGet(TimeSlicer.TURN_NANOS / 4);
            return done.add(job);
        });
    }

    @Test
    void runsJobsInOrderATurnAtATimeWithinItsBudget() {
        List<CompletableFuture<Boolean>> results =
                IntStream.range(0, 10).mapToObj(this::run).toList();
        assertThat(done).containsExactly(0, 1, 2, 3);
        assertThatThrownBy(() -> run(10)).hasMessageContaining("too many anchors");

        timers.remove().run();
        assertThat(done).hasSize(8);
        timers.remove().run();
        assertThat(done).isEqualTo(IntStream.range(0, 10).boxed().toList());
        assertThat(results).allMatch(CompletableFuture::isDone);
        assertThat(budget.used()).isZero();

        timers.remove().run();
        assertThat(timers).isEmpty();
        assertThat(run(11)).isDone();
    }

    @Test
    void aJobThatFailsFailsAlone() {
        IntStream.range(0, 4).forEach(this::run);
        CompletableFuture<Hash> bad = turns.run(InetAddress.getLoopbackAddress(), 100, () -> Hash.fromHex("x"));
        CompletableFuture<Boolean> good = run(5);
        timers.remove().run();
        assertThatThrownBy(bad::join).hasCauseInstanceOf(FormatException.class);
        assertThat(good).isCompletedWithValue(true);
    }
}
