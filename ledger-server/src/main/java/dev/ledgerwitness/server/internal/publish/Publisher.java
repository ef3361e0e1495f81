package dev.ledgerwitness.server.internal.publish;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.sequencer.CommittedRound;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.sequencer.Threads;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Publishes committed checkpoints and then answers their submitters, on a thread of its own, so that the guard's sync
 * and the building of receipts overlap the sequencer's next round.
 */
public final class Publisher implements AutoCloseable {
    /** The outside witnesses, how many must cosign, and how long a submitter waits for them. */
    public record Witnesses(List<WitnessClient> clients, int quorum, Duration timeout) {}

    private record Waiting(CommittedRound.Waiter waiter, long deadline) {}

    private static final long SWEEP_MILLIS = 50;

    /** How long a stop waits for the quorum, however long submitters may. Their entries are kept. */
    private static final Duration CLOSING_WAIT = Duration.ofSeconds(5);

    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, new DefaultThreadFactory("ledger-publisher", true), new ThreadPoolExecutor.DiscardPolicy());
    private final Queue<CommittedRound> incoming = new ConcurrentLinkedQueue<>();
    private final Deque<Waiting> waiting = new ArrayDeque<>();
    private final CompletableFuture<Boolean> drained = new CompletableFuture<>();
    private final Store store;
    private final Guard guard;
    private final Witnesses witnesses;
    private final Health health;
    private final Cosigning cosigning;
    private final Timer guardTime;
    private volatile DatedCheckpoint published;
    private volatile boolean cosigned;
    private @Nullable DatedCheckpoint offered;

    /** False while a restore, or a change of witnesses, leaves a checkpoint on show that no client would accept. */
    private volatile boolean meetsQuorum;

    private boolean halted;
    private boolean closing;
    private long closeBy;

    /** The guard must already cover the committed checkpoint. */
    @SuppressWarnings("FutureReturnValueIgnored") // The sweep runs until the thread is shut down.
    public Publisher(
            Store store, Guard guard, Witnesses witnesses, OtherWriters others, Health health, MeterRegistry metrics) {
        this.store = store;
        this.guard = guard;
        this.witnesses = witnesses;
        this.health = health;
        DatedCheckpoint committed = store.committed().orElseThrow();
        this.published = witnesses.quorum() > 0 ? store.published().orElse(committed) : committed;
        store.markPublished(witnesses.quorum() > 0 ? Optional.of(published) : Optional.empty());
        this.meetsQuorum = witnesses.clients().stream()
                        .filter(witness -> witness.hasLineOn(published.note()))
                        .count()
                >= witnesses.quorum();
        this.guardTime = Timer.builder("ledger.guard.sync")
                .description("The guard's synced write")
                .register(metrics);
        this.cosigning = new Cosigning(witnesses, store, others, thread, this::publish, this::halt, metrics);
        thread.setRemoveOnCancelPolicy(true);
        thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
        if (witnesses.quorum() > 0) {
            thread.scheduleWithFixedDelay(this::sweep, SWEEP_MILLIS, SWEEP_MILLIS, TimeUnit.MILLISECONDS);
        }
    }

    public DatedCheckpoint published() {
        return published;
    }

    /** Whether clients would accept {@link #published}. */
    public boolean meetsQuorum() {
        return meetsQuorum;
    }

    /** Present until the first quorum after a start, and whenever it has been overdue for the timeout. */
    public Optional<LedgerException> whyNoQuorum() {
        boolean missing = witnesses.quorum() > 0 && (!cosigned || cosigning.isStuckFor(witnesses.timeout()));
        return missing
                ? Optional.of(noQuorum("new entries are kept, and get receipts once it is back"))
                : Optional.empty();
    }

    private LedgerException noQuorum(String advice) {
        String forks = cosigning.reportingFork().stream()
                .map(name -> ", and " + Text.quote(name) + " reports a fork")
                .collect(Collectors.joining());
        return new LedgerException(
                Code.QUORUM_UNAVAILABLE,
                "the quorum of " + witnesses.quorum() + " of the log's "
                        + witnesses.clients().size() + " outside witnesses is not cosigning" + forks + "; " + advice);
    }

    private LedgerException noReceiptYet() {
        Duration wait = cosigning.untilDue();
        return wait.isZero() || !cosigning.reportingFork().isEmpty()
                ? noQuorum("the entry is kept, so send it again later for its receipt")
                : new LedgerException(
                        Code.QUORUM_UNAVAILABLE,
                        "the log may next ask its outside witnesses to cosign in "
                                + Durations.format(wait.plusSeconds(1))
                                + "; the entry is kept, so send it again after that for its receipt");
    }

    public void accept(CommittedRound round) {
        incoming.add(round);
        thread.execute(this::takeIncoming);
    }

    /** Completes once every round handed over so far has passed the guard. */
    public CompletableFuture<?> flush() {
        return CompletableFuture.runAsync(this::takeIncoming, thread);
    }

    /** Publishes a checkpoint of this log's tree for which another node has gathered the quorum. */
    public CompletableFuture<?> adopt(DatedCheckpoint head) {
        return CompletableFuture.runAsync(() -> publish(head), thread);
    }

    private void takeIncoming() {
        CommittedRound newest = null;
        long deadline = System.nanoTime() + witnesses.timeout().toNanos();
        for (CommittedRound round = incoming.poll(); round != null; round = incoming.poll()) {
            newest = round;
            for (CommittedRound.Waiter waiter : round.waiters()) {
                if (!answer(waiter)) {
                    waiting.add(new Waiting(waiter, deadline));
                }
            }
        }
        try {
            if (!halted && newest != null && !newest.head().equals(offered)) {
                release(newest.head(), newest.followed());
            }
        } catch (RuntimeException | Error e) {
            halt(e);
        }
        sweep();
    }

    /** Lets a checkpoint leave the process, once the guard has it. */
    private void release(DatedCheckpoint head, boolean followed) {
        guardTime.record(() -> guard.advance(markOf(head)));
        if (!followed) {
            offered = head;
            cosigning.offer(head);
        } else if (witnesses.quorum() == 0) {
            publish(head);
        }
    }

    private static Guard.Mark markOf(DatedCheckpoint head) {
        return new Guard.Mark(head.tree(), head.time());
    }

    /** A former writer's cosignatures can come after it has adopted its successor's checkpoint, and are then dropped. */
    private void publish(DatedCheckpoint head) {
        if (!halted && !(meetsQuorum && markOf(published).isAfter(markOf(head)))) {
            if (witnesses.quorum() > 0) {
                try {
                    store.markPublished(Optional.of(head));
                } catch (LedgerException e) {
                    halt(e);
                    return;
                }
            }
            published = head;
            cosigned = true;
            meetsQuorum = true;
            waiting.removeIf(entry -> answer(entry.waiter()));
        }
    }

    private boolean answer(CommittedRound.Waiter waiter) {
        boolean covered = meetsQuorum && waiter.placed().leaf().index() < published.size();
        if (covered) {
            waiter.outcome().complete(waiter.placed());
        }
        return covered;
    }

    private void halt(Throwable cause) {
        health.stop(cause);
        halted = true;
        cosigning.close();
        sweep();
    }

    /** Turns away those who have waited too long, or who now wait for nothing. */
    private void sweep() {
        LedgerException reason = null;
        long now = System.nanoTime();
        boolean everyone = halted || (closing && now - closeBy >= 0);
        while (!waiting.isEmpty() && (everyone || now - waiting.element().deadline() >= 0)) {
            if (reason == null) {
                reason = halted ? health.stopped().orElseThrow() : noReceiptYet();
            }
            waiting.remove().waiter().outcome().completeExceptionally(reason);
        }
        if (closing && waiting.isEmpty()) {
            drained.complete(true);
        }
    }

    /** Call once the sequencer has stopped. Returns when every submitter has its answer. */
    @Override
    public void close() {
        thread.execute(() -> {
            closing = true;
            closeBy = System.nanoTime() + CLOSING_WAIT.toNanos();
            takeIncoming();
        });
        drained.join();
        Threads.drain(thread);
        cosigning.close();
    }
}
