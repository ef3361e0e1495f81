package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.DirectoryLock;
import dev.ledgerwitness.server.internal.data.KeyHistory;
import dev.ledgerwitness.server.internal.publish.Publisher;
import dev.ledgerwitness.server.internal.sequencer.Admission;
import dev.ledgerwitness.server.internal.sequencer.Appender;
import dev.ledgerwitness.server.internal.sequencer.CheckpointSigner;
import dev.ledgerwitness.server.internal.sequencer.Health;
import dev.ledgerwitness.server.internal.sequencer.LogClock;
import dev.ledgerwitness.server.internal.sequencer.SequencedLeaf;
import dev.ledgerwitness.server.internal.sequencer.Sequencer;
import dev.ledgerwitness.server.internal.sequencer.Submission;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.Store;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;

/** A running log. Thread-safe. Only {@link #open}, {@link #close}, {@link #isUrgent} and a view's reads block. */
public final class Ledger implements AutoCloseable {
    private final Deque<Runnable> closers;
    private final boolean isNew;
    private final Health health;
    private final Store store;
    private final LogIdentity identity;
    private final Appender appender;
    private final Role role;
    private final Publisher publisher;
    private final Sequencer sequencer;
    private final StatementChecker checker;
    private final SubmissionLimit anchors;
    private final SubmissionLimit statements;
    private volatile boolean closed;

    /** What a test wraps, to hold it back or fail it. */
    record Seams(UnaryOperator<BiConsumer<Batch, Instant>> commit, UnaryOperator<CheckpointSigner> signer) {
        static final Seams NONE = new Seams(UnaryOperator.identity(), UnaryOperator.identity());
    }

    /** What a test replaces. */
    record Surroundings(Clock clock, LongSupplier nanoTime, MeterRegistry metrics, Seams seams) {}

    private Ledger(
            DataDirectory data,
            LogSettings settings,
            Deployment deployment,
            Surroundings around,
            Deque<Runnable> closers) {
        this.closers = closers;
        closers.push(DirectoryLock.acquire(data)::close);
        isNew = deployment.provide(data);
        OpenLog log = OpenLog.open(data, settings, around.seams());
        closers.push(log::close);
        identity = log.identity();
        store = log.store();
        appender = log.appender();
        health = log.health();
        role = deployment.resume(log);

        MeterRegistry metrics = around.metrics();
        Publisher.Witnesses witnesses =
                new Publisher.Witnesses(identity.peers().witnesses(), settings.quorum(), settings.quorumTimeout());
        publisher = new Publisher(store, log.guard(), witnesses, role, health, metrics);
        closers.push(publisher::close);
        sequencer = new Sequencer(
                appender,
                role,
                new LogClock(
                        around.clock(), around.nanoTime(), log.guard().mark().time()),
                new Sequencer.Limits(settings.renewal(), settings.statementsPerDay()),
                health,
                publisher::accept,
                metrics);
        closers.push(sequencer::close);
        checker = new StatementChecker(store, origin(), appender, sequencer, health, around.clock());
        closers.push(checker::close);
        anchors = new SubmissionLimit("anchors", settings.anchorQueue(), metrics);
        statements = new SubmissionLimit("statements", settings.statementQueue(), metrics);

        sequencer.start();
        publisher.flush().join();
        new KeyHistory(data).record(identity.signers(), appender.signed().note());
        registerGauges(metrics, around.clock());
    }

    /**
     * Locks the directory, makes a log if it has neither keys nor a database, and runs the start-up checks.
     *
     * @param nanoTime a monotonic clock, such as {@link System#nanoTime}
     */
    public static Ledger open(
            Path data, LogSettings settings, Clock clock, LongSupplier nanoTime, MeterRegistry metrics) {
        return open(data, settings, new Surroundings(clock, nanoTime, metrics, Seams.NONE));
    }

    /** The same for a log that need not be alone. */
    public static Ledger open(
            Path data, LogSettings settings, Deployment deployment, Clock clock, MeterRegistry metrics) {
        return open(data, settings, deployment, new Surroundings(clock, System::nanoTime, metrics, Seams.NONE));
    }

    static Ledger open(Path data, LogSettings settings, Surroundings around) {
        return open(data, settings, Deployment.alone(settings, around.clock()), around);
    }

    private static Ledger open(Path data, LogSettings settings, Deployment deployment, Surroundings around) {
        Deque<Runnable> closers = new ArrayDeque<>();
        try {
            return new Ledger(new DataDirectory(data), settings, deployment, around, closers);
        } catch (RuntimeException e) {
            closers.forEach(Runnable::run);
            throw e;
        }
    }

    private void registerGauges(MeterRegistry metrics, Clock clock) {
        Gauge.builder("ledger.tree.size", () -> appender.committed().size())
                .description("Entries in the log")
                .tag("stage", "committed")
                .register(metrics);
        Gauge.builder("ledger.tree.size", () -> view().size())
                .description("Entries in the log")
                .tag("stage", "published")
                .register(metrics);
        Gauge.builder(
                        "ledger.checkpoint.age",
                        () -> (clock.millis() - view().signedAt().toEpochMilli()) / 1000.0)
                .description("Time since the published checkpoint was signed")
                .baseUnit("seconds")
                .register(metrics);
        Gauge.builder("ledger.ready", () -> whyNotReady().isEmpty() ? 1 : 0)
                .description("1 if the log can give receipts")
                .register(metrics);
    }

    /** Whether this start made the log. */
    public boolean isNew() {
        return isNew;
    }

    public String origin() {
        return identity.signers().origin();
    }

    /**
     * Logs the anchor of a verified manifest. The future completes on one of the log's threads, which must not be
     * kept, and fails with a {@link LedgerException}.
     */
    public CompletableFuture<Receipt> anchor(Anchor anchor, boolean mayBeUnregistered) {
        return anchor(anchor, mayBeUnregistered, Admission.ANY);
    }

    public CompletableFuture<Receipt> anchor(Anchor anchor, boolean mayBeUnregistered, Admission admission) {
        return anchor(anchor, Optional.empty(), mayBeUnregistered, admission);
    }

    /** @param certifiedAt for a keyless pack, when its certificate was issued */
    public CompletableFuture<Receipt> anchor(
            Anchor anchor, Optional<Instant> certifiedAt, boolean mayBeUnregistered, Admission admission) {
        return anchors.enter(
                new Submission(
                        anchor,
                        mayBeUnregistered,
                        admission,
                        certifiedAt,
                        Optional.empty(),
                        OptionalLong.empty(),
                        new CompletableFuture<>()),
                false,
                sequencer::submit,
                this::receipt);
    }

    /** The same for a statement, whose signatures are checked here. Whether its sender may pin is the caller's check. */
    public CompletableFuture<Receipt> submit(SignedStatement statement) {
        return submit(statement, Admission.ANY);
    }

    public CompletableFuture<Receipt> submit(SignedStatement statement, Admission admission) {
        return submit(statement, admission, false);
    }

    /** The same, even if the queue is full, for a statement that {@link #isUrgent}. */
    public CompletableFuture<Receipt> submitUrgent(SignedStatement statement, Admission admission) {
        return submit(statement, admission, true);
    }

    private CompletableFuture<Receipt> submit(SignedStatement statement, Admission admission, boolean urgent) {
        return statements.enter(
                new Submission(statement, false, admission, new CompletableFuture<>()),
                urgent,
                checker::submit,
                this::receipt);
    }

    /** Whether a statement is genuine, and takes back trust in a way that no limit may hold up. It reads the disk. */
    public boolean isUrgent(SignedStatement statement) {
        return checker.isUrgent(statement);
    }

    private Receipt receipt(SequencedLeaf placed) {
        return view().receipt(placed);
    }

    /** The log as of the newest published checkpoint. */
    public LogView view() {
        return new LogView(store, publisher.published(), health);
    }

    /** The newest published checkpoint, unless it lacks the quorum of witnesses, as it can after a start. */
    public Optional<DatedCheckpoint> witnessedHead() {
        return publisher.meetsQuorum() ? Optional.of(publisher.published()) : Optional.empty();
    }

    /** Publishes a checkpoint of a tree that this log has, if another node has gathered the quorum for it. It blocks. */
    public void adopt(DatedCheckpoint head) {
        if (identity.meetsQuorum(head.note())) {
            publisher.adopt(head).join();
        }
    }

    /** Completes once a node has looked for what others wrote before this call, and has published what it may of it. */
    public CompletableFuture<?> refresh() {
        role.hurry();
        return sequencer.afterNextStep().thenCompose(any -> publisher.flush());
    }

    /** Whether only a restart can make this process take entries. */
    public boolean isStopped() {
        return health.stopped().isPresent();
    }

    /** What clients should trust. It changes only with a restart. */
    public Policy policy(Optional<String> publicUrl) {
        return identity.policy(publicUrl);
    }

    /** The keys with which this server cosigns, for its own log and for others. */
    public List<NoteSigner> witnessSigners() {
        return identity.signers().witnesses();
    }

    /** Why a submission would get no receipt now. Reads go on regardless. */
    public Optional<LedgerException> whyNotReady() {
        return closed
                ? Optional.of(Health.closing())
                : health.whyNotSequencing().or(() -> role.leads() ? publisher.whyNoQuorum() : role.whyNoWriter());
    }

    /** Answers every submission already made, and waits for reads in progress. Later calls get {@code not_ready}. */
    @Override
    public synchronized void close() {
        closed = true;
        while (!closers.isEmpty()) {
            closers.pop().run();
        }
    }
}
