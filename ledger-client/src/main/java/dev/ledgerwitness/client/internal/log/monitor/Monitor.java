package dev.ledgerwitness.client.internal.log.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.http.Credentials;
import dev.ledgerwitness.client.internal.log.mirror.Mirror;
import dev.ledgerwitness.client.internal.log.monitor.Condition.Weight;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.UnaryOperator;

/** Follows one log, a pass at a time. For one thread at a time. */
public final class Monitor implements AutoCloseable {
    private static final int WORKERS = 4;
    private static final String UNREACHABLE = "log_unreachable";

    /** Hears from a monitor, on the thread that runs it. */
    @FunctionalInterface
    public interface Listener {
        /** If this throws, the pass ends, and the same events come again in the next. */
        void events(List<Event> events);

        /** Called each time that a scan saves its place. */
        default void progress(long audited, long size) {}

        /** Says how far the upgrade of an earlier release's state has got, if that takes long. */
        default void upgrading(String progress) {}
    }

    private final MonitorSettings settings;
    private final Listener listener;
    private final MonitorState state;
    private final EventOutbox outbox;
    private final FaultRecord faults;
    private final ConditionTracker conditions;
    private final SplitViewCheck comparisons;
    private final CheckpointTracker head;
    private final BundleRechecker patrol;
    private final Watchlist watchlist;
    private final Optional<Mirror> mirror;
    private final ExecutorService workers = Executors.newFixedThreadPool(WORKERS, task -> {
        Thread thread = new Thread(task, "ledger-monitor");
        thread.setDaemon(true);
        return thread;
    });

    /** How far the look past a bad tile has got, and what it has assumed on the way. */
    private long lookedAheadTo;

    private Optional<Watchlist> assumed = Optional.empty();

    private Monitor(
            MonitorSettings settings, Listener listener, MonitorState state, TileReader source, Watchlist watchlist) {
        this.settings = settings;
        this.listener = listener;
        this.state = state;
        this.outbox = new EventOutbox(state, settings);
        this.faults = new FaultRecord(state, outbox, settings);
        this.conditions = new ConditionTracker(state, outbox, settings);
        this.comparisons = new SplitViewCheck(state, faults, settings);
        this.head = new CheckpointTracker(state, comparisons, settings, source);
        this.watchlist = watchlist.resolvedIn(state.authors());
        this.patrol = new BundleRechecker(state, source, settings.clock());
        this.mirror = settings.mirror().map(Mirror::new);
        state.atomically(this::recordPurpose);
    }

    public static Monitor open(MonitorSettings settings, Listener listener) {
        Watchlist watchlist = new Watchlist(settings.watched());
        Credentials credentials =
                new Credentials(settings.source(), settings.token(), "give the monitor one with --token-file");
        TileReader source = TileReader.at(settings.source(), settings.http().with(credentials));
        MonitorState state =
                MonitorState.open(settings.state(), settings.policy().origin(), listener::upgrading);
        try {
            return new Monitor(settings, listener, state, source, watchlist);
        } catch (RuntimeException e) {
            state.close();
            throw e;
        }
    }

    /** What was audited in one way must not pass for audited in another. */
    private void recordPurpose() {
        String scope = settings.treeOnly() ? "tree-only" : "full";
        long audited = LeafAuditor.audited(state);
        String earlier = state.text("scope").orElse(scope);
        if (audited > 0 && !earlier.equals(scope)) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    InputFiles.show(settings.state()) + " holds a " + earlier + " audit; give this " + scope
                            + " audit a state folder of its own");
        }
        List<String> before = state.text("watched")
                .orElse("")
                .lines()
                .filter(term -> !term.isEmpty())
                .toList();
        if (audited > 0) {
            announce(
                    "watch_started",
                    without(watchlist.terms(), before),
                    terms -> "watching " + terms + " from entry " + audited
                            + " on; for earlier entries, run a monitor with a new state folder");
            announce(
                    "watch_ended",
                    without(before, watchlist.terms()),
                    terms -> "no longer watching " + terms + " from entry " + audited
                            + " on; what this run passes is not reported to a later watch with this state folder");
        }
        state.put("scope", scope);
        state.put("watched", String.join("\n", watchlist.terms()) + "\n");
    }

    private static List<String> without(Collection<String> terms, Collection<String> others) {
        return terms.stream().filter(term -> !others.contains(term)).toList();
    }

    private void announce(String type, List<String> terms, UnaryOperator<String> inWords) {
        if (!terms.isEmpty()) {
            long audited = LeafAuditor.audited(state);
            String list = String.join(", ", terms);
            outbox.add(
                    type + "-" + audited + "-"
                            + Hash.sha256(list.getBytes(UTF_8)).hex().substring(0, 8),
                    Event.Level.NOTICE,
                    type,
                    inWords.apply(list),
                    new JsonObject().put("index", audited));
        }
    }

    /**
     * Brings the audit up to the log's present checkpoint. What is wrong with the log is in the result.
     *
     * @param last whether the monitor is about to stop, so that a failing webhook gets its retries now
     * @throws LedgerException only for trouble on this machine, such as a full disk
     */
    public MonitorStatus pass(boolean last) {
        deliver();
        List<Condition> found = new ArrayList<>();
        // Witnesses are asked first, since one that is asked later has often seen a newer tree.
        List<ObservedCheckpoint> sightings = WitnessPoll.ask(settings, workers, found::add);
        boolean reached = attempt(found, () -> head.advance(sightings::add, found::add));
        // Judged now, since a long scan would outlast any checkpoint.
        List<Condition> untimely = head.doubtsAboutTime();
        Optional<VerifiedCheckpoint> mirrored = mirror.flatMap(copy -> copy.checkpoint(settings.policy()));
        boolean complete = reached;
        if (head.checkpoint().isPresent()) {
            Instant now = settings.clock().instant();
            mirrored.ifPresent(
                    own -> sightings.add(new ObservedCheckpoint("mirror", "the mirror's checkpoint", own, now)));
            List<ObservedCheckpoint> waiting = compare(sightings, found);
            deliver();
            // The mirror is touched only once its own tree is known to be the start of this one.
            Optional<TreeScan.Copy> copy = mirror.filter(any -> faults.count() == 0
                            && waiting.stream()
                                    .noneMatch(sighting -> sighting.source().equals("mirror")))
                    .map(to -> new TreeScan.Copy(
                            to, mirrored.map(VerifiedCheckpoint::size).orElse(0L)));
            long old = LeafAuditor.audited(state);
            complete = reached && attempt(found, () -> audit(copy, mirrored));
            if (complete && head.isServed()) {
                complete = attempt(found, () -> patrol.step(head.tree(), old));
            }
        }
        found.addAll(untimely);
        found.addAll(limitsOfTheAudit(complete));
        return conclude(found, complete, last);
    }

    /** Whether a step that reads the source could be finished. */
    private static boolean attempt(List<Condition> found, Runnable step) {
        try {
            step.run();
            return true;
        } catch (BadTile e) {
            found.add(e.condition());
        } catch (LedgerException e) {
            if (e.code() != Code.LOG_UNREACHABLE) {
                throw e;
            }
            found.add(Condition.of(UNREACHABLE, Weight.OBSTACLE, e.getMessage()));
        }
        return false;
    }

    private List<ObservedCheckpoint> compare(List<ObservedCheckpoint> sightings, List<Condition> found) {
        VerifiedCheckpoint held = head.checkpoint().orElseThrow();
        List<VerifiedTree> copies = new ArrayList<>(List.of(head.tree()));
        mirror.ifPresent(copy -> copies.add(new VerifiedTree(held, copy.source())));
        List<ObservedCheckpoint> waiting = comparisons.settle(sightings, held, copies, found::add);
        for (ObservedCheckpoint sighting : waiting) {
            long size = sighting.checkpoint().size();
            boolean overdue =
                    settings.clock().instant().isAfter(sighting.since().plus(settings.maxStaleness()));
            // A witness is often a moment ahead of what the log has published.
            if (overdue || size <= held.size() || !sighting.source().startsWith("witness")) {
                found.add(new Condition(
                        "unconfirmed-" + sighting.source(),
                        "unconfirmed_checkpoint",
                        overdue ? Weight.ALARM : Weight.OBSTACLE,
                        sighting.label() + " has size " + size
                                + ", and the log has not shown it to fit the tree of size " + held.size()
                                + " that this monitor follows; it is known since " + sighting.since()));
            }
        }
        return waiting;
    }

    private void audit(Optional<TreeScan.Copy> copy, Optional<VerifiedCheckpoint> mirrored) {
        VerifiedCheckpoint held = head.checkpoint().orElseThrow();
        VerifiedTree tree = head.tree();
        LeafAuditor auditor = new LeafAuditor(state, outbox, faults, watchlist, held, tree);
        TreeScan scan = new TreeScan(state, outbox, auditor, tree, workers, settings.treeOnly());
        try {
            scan.run(copy, () -> {
                deliver();
                listener.progress(LeafAuditor.audited(state), tree.size());
            });
        } catch (BadTile e) {
            if (!watchlist.isEmpty()) {
                assumed = assumed.or(() -> Optional.of(new Watchlist(settings.watched()).resolvedIn(state.authors())));
                lookedAheadTo = scan.lookAhead(lookedAheadTo, assumed.orElseThrow(), this::deliver);
            }
            throw e;
        }
        assumed = Optional.empty();
        // A mirror of a log that misbehaved goes stale, which stops its clients too.
        if (copy.isPresent()
                && faults.count() == 0
                && CheckpointTracker.supersedes(settings.policy(), held, mirrored)) {
            settings.policy()
                    .witnessed(held)
                    .ifPresent(
                            witnessed -> copy.get().mirror().publish(copy.get().size(), witnessed, tree::tile));
        }
    }

    private List<Condition> limitsOfTheAudit(boolean complete) {
        List<Condition> limits = new ArrayList<>();
        LeafAuditor.laterFormatAt(state)
                .ifPresent(index -> limits.add(Condition.of(
                        "upgrade_needed",
                        Weight.ALARM,
                        "entry " + index + " is of a later format, so from there on only the tree is checked; upgrade"
                                + " Ledger Witness")));
        LeafAuditor.firstUnknownType(state)
                .ifPresent(index -> limits.add(Condition.of(
                        "unknown_entry_type",
                        Weight.REMARK,
                        "entry " + index + " is the first of a type that this release does not know, and the authors of"
                                + " such entries are no longer checked; upgrade Ledger Witness")));
        if (complete && head.checkpoint().isPresent() && !watchlist.unmatched().isEmpty()) {
            limits.add(Condition.of(
                    "watch_unmatched",
                    Weight.REMARK,
                    "no author in the log matches " + String.join(", ", watchlist.unmatched()) + " so far"));
        }
        return limits;
    }

    private MonitorStatus conclude(List<Condition> found, boolean complete, boolean last) {
        // An outage hides everything, and a bad tile only other bad tiles.
        boolean answered =
                found.stream().noneMatch(condition -> condition.type().equals(UNREACHABLE));
        conditions.update(
                found,
                type -> complete || (answered && !type.equals(BadTile.MISSING) && !type.equals(BadTile.DAMAGED)));
        deliver();
        if (last) {
            outbox.retryWebhook();
        }
        outbox.trouble().ifPresent(found::add);
        return status(found);
    }

    /** What is on record, before any pass. */
    public MonitorStatus status() {
        return status(List.of());
    }

    private MonitorStatus status(List<Condition> found) {
        return new MonitorStatus(
                settings.policy().origin(),
                head.checkpoint().map(VerifiedCheckpoint::size).orElse(0L),
                LeafAuditor.audited(state),
                head.signedTime(),
                faults.recorded(),
                faults.count(),
                found,
                outbox.undelivered());
    }

    private void deliver() {
        outbox.deliver(listener::events);
    }

    @Override
    public void close() {
        workers.shutdownNow();
        state.close();
    }
}
