package dev.ledgerwitness.server.internal.publish;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.NoteSignature;
import dev.ledgerwitness.server.internal.sequencer.Health;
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
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Collects cosignatures. All witnesses are offered one candidate until it meets the quorum, and only then the newest
 * checkpoint: if each were always sent the newest, witnesses of different speeds might never sign the same one.
 *
 * <p>All of this runs on the publisher's thread, but for the requests themselves.
 */
final class Cosigning implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Cosigning.class);
    private static final long FIRST_RETRY_MILLIS = 50;
    private static final long LAST_RETRY_MILLIS = 2000;

    private static final class Link {
        final WitnessClient witness;
        boolean busy;
        long retryMillis;

        List<NoteSignature> lines = List.of();

        Link(WitnessClient witness) {
            this.witness = witness;
        }
    }

    private final ExecutorService requests =
            Executors.newCachedThreadPool(new DefaultThreadFactory("ledger-witness-client", true));
    private final List<Link> links;
    private final int quorum;
    private final Store store;
    private final ScheduledExecutorService thread;
    private final Consumer<DatedCheckpoint> publish;
    private final Consumer<LedgerException> rolledBack;
    private final MeterRegistry metrics;
    private @Nullable DatedCheckpoint candidate;
    private @Nullable DatedCheckpoint queued;
    private volatile OptionalLong waitingSince = OptionalLong.empty();

    Cosigning(
            Publisher.Witnesses outside,
            Store store,
            ScheduledExecutorService thread,
            Consumer<DatedCheckpoint> publish,
            Consumer<LedgerException> rolledBack,
            MeterRegistry metrics) {
        this.links = outside.clients().stream().map(Link::new).toList();
        this.quorum = outside.quorum();
        this.store = store;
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

    /** Whether the candidate has lacked the quorum for so long. Any thread may ask. */
    boolean isStuckFor(Duration time) {
        OptionalLong since = waitingSince;
        return since.isPresent() && System.nanoTime() - since.getAsLong() >= time.toNanos();
    }

    private void advance() {
        if (queued != null && waitingSince.isEmpty()) {
            candidate = queued;
            queued = null;
            links.forEach(link -> link.lines = List.of());
            waitingSince = OptionalLong.of(System.nanoTime());
            publishIfMet(candidate);
        }
        DatedCheckpoint offered = candidate;
        for (Link link : links) {
            if (offered != null && !link.busy && link.lines.isEmpty() && !requests.isShutdown()) {
                link.busy = true;
                requests.execute(() -> ask(link, offered));
            }
        }
    }

    /** A cosignature that comes after the quorum is still added, as long as nothing newer is waiting. */
    private void publishIfMet(DatedCheckpoint head) {
        if (links.stream().filter(link -> !link.lines.isEmpty()).count() >= quorum) {
            List<NoteSignature> lines =
                    links.stream().flatMap(link -> link.lines.stream()).toList();
            waitingSince = OptionalLong.empty();
            publish.accept(new DatedCheckpoint(head.note().with(lines), head.time()));
        }
    }

    private void ask(Link link, DatedCheckpoint head) {
        Timer.Sample sample = Timer.start(metrics);
        try {
            List<NoteSignature> lines = link.witness.cosign(head.note(), store);
            sample.stop(timer(link, "cosigned"));
            thread.execute(() -> cosigned(link, head, lines));
        } catch (RuntimeException e) {
            sample.stop(timer(link, "failed"));
            thread.execute(() -> failed(link, e));
        }
    }

    private Timer timer(Link link, String outcome) {
        return Timer.builder("ledger.witness.request")
                .description("A request for an outside witness's cosignature")
                .tags("witness", link.witness.name(), "outcome", outcome)
                .serviceLevelObjectives(Health.LATENCY_BUCKETS.toArray(Duration[]::new))
                .register(metrics);
    }

    private void cosigned(Link link, DatedCheckpoint head, List<NoteSignature> lines) {
        if (link.retryMillis > 0) {
            LOG.info("The witness {} is cosigning", Text.quote(link.witness.name()));
        }
        link.busy = false;
        link.retryMillis = 0;
        if (head.equals(candidate)) {
            link.lines = lines;
            publishIfMet(head);
        }
        advance();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The retry only starts another request, which reports for itself.
    private void failed(Link link, RuntimeException failure) {
        if (failure instanceof LedgerException known && known.code() == Code.STORE_DAMAGED) {
            rolledBack.accept(known);
            return;
        }
        if (candidate != null && queued != null && link.witness.provenSize() > candidate.size()) {
            // It was shown a newer checkpoint, as from a backup, and will never cosign the candidate.
            waitingSince = OptionalLong.empty();
            advance();
        }
        if (link.retryMillis == 0) {
            LOG.warn(
                    "No cosignature from {}; it will be asked until it gives one: {}",
                    Text.quote(link.witness.name()),
                    failure.getMessage());
        }
        link.retryMillis = Math.min(LAST_RETRY_MILLIS, Math.max(FIRST_RETRY_MILLIS, 2 * link.retryMillis));
        thread.schedule(
                () -> {
                    link.busy = false;
                    advance();
                },
                link.retryMillis,
                TimeUnit.MILLISECONDS);
    }

    /** A request in flight ends by its own deadline, and its answer is dropped. */
    @Override
    public void close() {
        requests.shutdown();
    }
}
