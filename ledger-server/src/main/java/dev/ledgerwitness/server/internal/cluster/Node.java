package dev.ledgerwitness.server.internal.cluster;

import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.bucket.StoreProbe;
import dev.ledgerwitness.server.internal.cluster.protocol.Candidacy;
import dev.ledgerwitness.server.internal.cluster.protocol.Follower;
import dev.ledgerwitness.server.internal.cluster.protocol.Member;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.journal.Authenticator;
import dev.ledgerwitness.server.internal.journal.Roster;
import dev.ledgerwitness.server.internal.log.Deployment;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.OpenLog;
import dev.ledgerwitness.server.internal.log.Role;
import dev.ledgerwitness.server.internal.sequencer.Threads;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A server's part in a cluster. It gives a {@link Member} its threads, and keeps {@code public/} up to date. */
public final class Node implements Deployment, AutoCloseable {
    /** Some stores take only one write a second to a key. */
    private static final Duration MIRROR_PERIOD = Duration.ofSeconds(1);

    private static final Duration SHORTEST_PATIENCE = Duration.ofSeconds(2);

    private final ScheduledExecutorService heart = thread("ledger-heartbeat");
    private final ScheduledExecutorService mirrorThread = thread("ledger-public");
    private final Cluster cluster;
    private final MeterRegistry metrics;
    private final Roster roster;
    private final TokenStore tokens;
    private @Nullable Member member;
    private @Nullable Mirror mirror;
    private @Nullable OpenLog log;
    private volatile OptionalLong resignedAt = OptionalLong.empty();
    private boolean ledLast;

    /** Runs every check that needs no write, then probes the store. The data directory is not touched yet. */
    public Node(Settings settings, Clock clock, MeterRegistry metrics) {
        // A request that hangs is given up in time for one more before a takeover.
        Duration patience = settings.get(Settings.CLUSTER_TAKEOVER).dividedBy(2);
        this.cluster = new Cluster(settings, clock, Collections.max(List.of(patience, SHORTEST_PATIENCE)));
        this.metrics = metrics;
        try {
            roster = cluster.journal().openingOf(cluster.openEnd()).keys();
            new Joining(cluster).requireFit();
            cluster.requireKeys(roster);
            tokens = cluster.tokens();
            tokens.list();
            StoreProbe.run(cluster.bucket(), cluster.clusterSettings().store());
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private static ScheduledExecutorService thread(String name) {
        return Executors.newSingleThreadScheduledExecutor(new DefaultThreadFactory(name, true));
    }

    @Override
    public boolean provide(DataDirectory data) {
        new Joining(cluster).run(roster);
        return false;
    }

    @Override
    public Role resume(OpenLog opened) {
        Follower follower = cluster.catchUp(opened);
        // Afresh, so that a key which was added for this start has signed beside the old one.
        opened.sign();
        Candidacy candidacy = new Candidacy(
                cluster.clusterSettings().requireNodeUrl(),
                opened.identity().signers().keys(),
                takeover());
        log = opened;
        member = new Member(
                cluster.journal(), follower, opened.appender(), opened.health(), candidacy, cluster.machine(), metrics);
        return member;
    }

    /** Call before the node listens, so that it has a cosigned checkpoint to show from the first request on. */
    public void attach(Ledger ledger) {
        Policy policy = ledger.policy(Optional.empty());
        mirror = new Mirror(
                cluster.publicTiles(policy),
                member(),
                ledger,
                Objects.requireNonNull(log),
                cluster.settings().log().quorum() > 0);
        mirror.run();
        gauge("ledger.cluster.writer", "1 on the writer, and 0 on a follower", () -> member().leads() ? 1 : 0)
                .register(metrics);
        gauge(
                        "ledger.cluster.journal.lag",
                        "Time since this node last had the whole journal",
                        () -> member().lag().toMillis() / 1000.0)
                .baseUnit("seconds")
                .register(metrics);
        gauge(
                        "ledger.cluster.journal.behind",
                        "Records that this node knows of and has yet to store",
                        member()::recordsBehind)
                .baseUnit("records")
                .register(metrics);
        gauge(
                        "ledger.cluster.public.lag",
                        "On the writer, the time since public/ was last up to date",
                        mirror::lagSeconds)
                .baseUnit("seconds")
                .register(metrics);
    }

    private static Gauge.Builder<Supplier<Number>> gauge(String name, String description, Supplier<Number> value) {
        return Gauge.builder(name, value).description(description);
    }

    /** Call once the node listens. If the log has no writer, this node has tried to become it by the return. */
    @SuppressWarnings("FutureReturnValueIgnored") // Both run until their threads are shut down.
    public void start(Ledger ledger) {
        long beat = Candidacy.beatPeriod(takeover()).toMillis();
        heart.scheduleWithFixedDelay(guarded(member()::beat), beat, beat, TimeUnit.MILLISECONDS);
        member().setWilling(true);
        ledger.refresh().join();
        mirrorThread.scheduleWithFixedDelay(
                guarded(Objects.requireNonNull(mirror)), 0, MIRROR_PERIOD.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** An executor would drop a task that fails, and say nothing. */
    private Runnable guarded(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException | Error e) {
                Objects.requireNonNull(log).health().stop(e);
            }
        };
    }

    /** Hands the log over at once, however long the requests in flight then take. They go to the next writer. */
    public void resign() {
        ledLast = member().leads();
        resignedAt = OptionalLong.of(System.nanoTime());
        member().setWilling(false);
        heart.execute(guarded(member()::beat));
        heart.shutdown();
    }

    /** Call once every submitter has its answer. The last writer leaves {@code public/} with all that it published. */
    public void finish() {
        Threads.drain(heart);
        Threads.drain(mirrorThread);
        if (ledLast) {
            Objects.requireNonNull(mirror).publishLast(MIRROR_PERIOD);
        }
    }

    public Member member() {
        return Objects.requireNonNull(member);
    }

    public TokenStore tokens() {
        return tokens;
    }

    public Authenticator authenticator() {
        return cluster.journal().authenticator();
    }

    public Duration takeover() {
        return cluster.clusterSettings().takeover();
    }

    /** Whether the node began to stop at least so long ago. */
    public boolean hasBeenStoppingFor(Duration time) {
        OptionalLong since = resignedAt;
        return since.isPresent() && System.nanoTime() - since.getAsLong() >= time.toNanos();
    }

    @Override
    public void close() {
        heart.shutdown();
        mirrorThread.shutdown();
        cluster.close();
    }
}
