package dev.ledgerwitness.server.internal.publish;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.note.NoteSignature;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Collects cosignatures. All witnesses are offered one candidate until it meets the quorum, and only then the newest
 * checkpoint: if each were always sent the newest, witnesses of different speeds might never sign the same one. A
 * candidate is chosen only once a quorum of witnesses may be asked, so that their turn covers all that came before it.
 *
 * <p>All of this runs on the publisher's thread, but for the requests themselves.
 */
final class Cosigning implements AutoCloseable {
    private final ExecutorService requests =
            Executors.newCachedThreadPool(new DefaultThreadFactory("ledger-witness-client", true));
    private final List<WitnessLink> links;
    private final int quorum;
    private final Store store;
    private final OtherWriters others;
    private final ScheduledExecutorService thread;
    private final Consumer<DatedCheckpoint> publish;
    private final Consumer<LedgerException> rolledBack;
    private final MeterRegistry metrics;
    private @Nullable DatedCheckpoint candidate;
    private @Nullable DatedCheckpoint queued;

    /** Whether the candidate has met the quorum, or has been given up. */
    private boolean settled = true;

    private @Nullable ScheduledFuture<?> alarm;

    /** While anything is unpublished: the time from which the intervals allow a quorum to be asked for it. */
    private volatile OptionalLong due = OptionalLong.empty();

    Cosigning(
            Publisher.Witnesses outside,
            Store store,
            OtherWriters others,
            ScheduledExecutorService thread,
            Consumer<DatedCheckpoint> publish,
            Consumer<LedgerException> rolledBack,
            MeterRegistry metrics) {
        this.links = outside.clients().stream()
                .map(witness -> new WitnessLink(witness, metrics))
                .toList();
        this.quorum = outside.quorum();
        this.store = store;
        this.others = others;
        this.thread = thread;
        this.publish = publish;
        this.rolledBack = rolledBack;
        this.metrics = metrics;
    }

    /** Takes a checkpoint that has passed the guard. */
    void offer(DatedCheckpoint newest) {
        queued = newest;
        advance();
    }

    /** Gives up what was offered, as another process now asks the witnesses. */
    private void withdraw() {
        candidate = null;
        queued = null;
        settled = true;
        due = OptionalLong.empty();
    }

    /** Whether the quorum is overdue by so long. Waiting for the witnesses' turn does not count. Any thread may ask. */
    boolean isStuckFor(Duration time) {
        OptionalLong since = due;
        return since.isPresent() && System.nanoTime() - since.getAsLong() >= time.toNanos();
    }

    /** How long it is until the intervals allow a quorum to be asked for what is unpublished. */
    Duration untilDue() {
        long now = System.nanoTime();
        return Duration.ofNanos(Math.max(0, due.orElse(now) - now));
    }

    /** The names of the witnesses that claim to have seen another history. Any thread may ask. */
    List<String> reportingFork() {
        return links.stream()
                .filter(WitnessLink::reportsFork)
                .map(link -> link.witness.name())
                .toList();
    }

    private void advance() {
        if (queued != null && due.isEmpty()) {
            due = OptionalLong.of(System.nanoTime() + nanosToTurnOfQuorum());
        }
        // Set before the links are looked at, so that no turn can come unnoticed between the two.
        setAlarm();
        if (queued != null && (settled || isUntouched()) && count(WitnessLink::mayBeAsked) >= quorum) {
            candidate = queued;
            queued = null;
            settled = false;
            links.forEach(link -> link.lines = List.of());
            publishIfMet(candidate);
        }
        DatedCheckpoint offered = candidate;
        boolean outdated = settled && queued != null;
        for (WitnessLink link : links) {
            if (offered != null && !outdated && link.mayBeAsked() && link.lines.isEmpty() && !requests.isShutdown()) {
                link.asking = offered;
                requests.execute(() -> ask(link, offered));
            }
        }
    }

    private long nanosToTurnOfQuorum() {
        return links.stream()
                .mapToLong(link -> link.witness.pace().nanosToTurn())
                .sorted()
                .limit(quorum)
                .max()
                .orElse(0);
    }

    private void setAlarm() {
        if (alarm != null) {
            alarm.cancel(false);
        }
        OptionalLong wait = links.stream()
                .mapToLong(link -> link.witness.pace().nanosToWait())
                .filter(nanos -> nanos > 0)
                .min();
        alarm = wait.isPresent() ? thread.schedule(this::advance, wait.getAsLong(), TimeUnit.NANOSECONDS) : null;
    }

    /** Whether replacing the candidate would waste nothing. */
    private boolean isUntouched() {
        return count(link -> !link.lines.isEmpty() || (link.asking != null && link.asking.equals(candidate))) == 0;
    }

    private long count(Predicate<WitnessLink> test) {
        return links.stream().filter(test).count();
    }

    /** A cosignature that comes after the quorum is still added, as long as no newer candidate has been chosen. */
    private void publishIfMet(DatedCheckpoint head) {
        if (count(link -> !link.lines.isEmpty()) >= quorum) {
            List<NoteSignature> lines =
                    links.stream().flatMap(link -> link.lines.stream()).toList();
            if (!settled) {
                settled = true;
                due = OptionalLong.empty();
            }
            publish.accept(new DatedCheckpoint(head.note().with(lines), head.time()));
        }
    }

    private void ask(WitnessLink link, DatedCheckpoint head) {
        Timer.Sample sample = Timer.start(metrics);
        try {
            List<NoteSignature> lines = link.witness.cosign(head.note(), store);
            sample.stop(link.cosignedTime);
            thread.execute(() -> cosigned(link, head, lines));
        } catch (RuntimeException e) {
            sample.stop(link.failedTime);
            thread.execute(() -> failed(link, e));
        }
    }

    private void cosigned(WitnessLink link, DatedCheckpoint head, List<NoteSignature> lines) {
        link.cosigned();
        if (head.equals(candidate)) {
            link.lines = lines;
            publishIfMet(head);
        }
        advance();
    }

    private void failed(WitnessLink link, RuntimeException failure) {
        boolean reconciled = failure instanceof PeerTree.Unknown unknown && others.reconcile(unknown.seen);
        if (!reconciled && failure instanceof LedgerException known && known.code() == Code.STORE_DAMAGED) {
            rolledBack.accept(known);
            return;
        }
        if (!others.leads()) {
            // The witness has moved on with the next writer, which is no fault of its own and no sign of a fork.
            link.asking = null;
            withdraw();
            return;
        }
        link.failed(failure);
        // A witness that was shown a newer checkpoint, as from a backup, will never cosign the candidate. Its bare
        // word counts only if the others cannot make a quorum, or it could keep them from ever finishing one.
        boolean needed = count(other -> !other.isFailing()) < quorum;
        if (candidate != null
                && queued != null
                && (link.witness.provenSize() > candidate.size()
                        || (needed && WitnessRefusal.kindOf(failure) == WitnessRefusal.Kind.AHEAD))) {
            settled = true;
        }
        advance();
    }

    /** A request in flight ends by its own deadline, and its answer is dropped. */
    @Override
    public void close() {
        requests.shutdown();
    }
}
