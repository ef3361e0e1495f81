package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.log.evidence.LogSignatures;
import dev.ledgerwitness.client.internal.log.monitor.Condition.Weight;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** The newest checkpoint that met the policy and extended the one before. It never moves backwards. */
final class CheckpointTracker {
    private static final String CHECKPOINT = "checkpoint";
    private static final Duration MAX_LEAD = Duration.ofMinutes(5);

    private final MonitorState state;
    private final SplitViewCheck comparisons;
    private final MonitorSettings settings;
    private final Policy policy;
    private final TileReader source;
    private Optional<VerifiedCheckpoint> held;
    private Optional<VerifiedTree> tree;
    private Optional<TreeHead> lastServed = Optional.empty();

    CheckpointTracker(MonitorState state, SplitViewCheck comparisons, MonitorSettings settings, TileReader source) {
        this.state = state;
        this.comparisons = comparisons;
        this.settings = settings;
        this.policy = settings.policy();
        this.source = source;
        this.held = state.bytes(CHECKPOINT).map(note -> restore(settings, note));
        this.tree = held.map(checkpoint -> new VerifiedTree(checkpoint, source));
    }

    /** Another origin or key is an error and never a fresh start, or a log could shed its past by changing one. */
    private static VerifiedCheckpoint restore(MonitorSettings settings, byte[] note) {
        try {
            return settings.policy().verifyWithoutQuorum(SignedCheckpoint.parse(note));
        } catch (VerificationException e) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    InputFiles.show(settings.state()) + " does not belong with this policy: " + e.getMessage()
                            + ". If the log is replacing its key, list both keys for one run; for another log, use"
                            + " another state folder",
                    e);
        }
    }

    Optional<VerifiedCheckpoint> checkpoint() {
        return held;
    }

    /** The tree of {@link #checkpoint()}. */
    VerifiedTree tree() {
        return tree.orElseThrow();
    }

    /** Whether the source last showed this very tree, and so owes all of its tiles. */
    boolean isServed() {
        return lastServed.equals(held.map(VerifiedCheckpoint::head));
    }

    /** Fetches the log's checkpoint and takes it if it may. Taken or not, it is passed on to be compared. */
    void advance(Consumer<ObservedCheckpoint> sightings, Consumer<Condition> conditions) {
        SignedCheckpoint note = source.checkpoint();
        Instant now = settings.clock().instant();
        VerifiedCheckpoint served;
        try {
            served = policy.verifyWithoutQuorum(note);
        } catch (VerificationException e) {
            conditions.accept(refused(note, e));
            return;
        }
        lastServed = Optional.of(served.head());
        Optional<Condition> objection = objection(served, now);
        objection
                .or(() -> LogSignatures.keyChange(policy, note)
                        .map(warning -> Condition.of("log_key_changing", Weight.REMARK, warning)))
                .ifPresent(conditions);
        ObservedCheckpoint sighting =
                new ObservedCheckpoint("log", "the checkpoint that " + source.location() + " served", served, now);
        try {
            if (objection.isEmpty() && !take(served, now)) {
                return;
            }
        } catch (LedgerException tilesWithheld) {
            // Or a log could show a fork without its tiles, go back to the first history, and be forgiven.
            sightings.accept(sighting);
            throw tilesWithheld;
        }
        sightings.accept(sighting);
        held.filter(newest -> newest.size() > served.size())
                .ifPresent(newest -> conditions.accept(Condition.of(
                        "log_behind",
                        Weight.REMARK,
                        source.location() + " serves a tree of size " + served.size() + ", after one of size "
                                + newest.size())));
    }

    private Condition refused(SignedCheckpoint note, VerificationException why) {
        String advice =
                LogSignatures.keyChange(policy, note).map(words -> "; " + words).orElse("");
        return Condition.of("bad_checkpoint", Weight.ALARM, source.location() + ": " + why.getMessage() + advice);
    }

    private Optional<Condition> objection(VerifiedCheckpoint served, Instant now) {
        try {
            policy.verify(served.note());
        } catch (VerificationException e) {
            return Optional.of(refused(served.note(), e));
        }
        return timesOf(served)
                .filter(time -> time.isAfter(now.plus(MAX_LEAD)))
                .findFirst()
                .map(time -> Condition.of(
                        "time_ahead",
                        Weight.ALARM,
                        "the checkpoint is dated " + time + ", and it is " + now
                                + " here; one of the clocks is wrong"));
    }

    /** False if it is on another branch than the one held, which is then on record. */
    private boolean take(VerifiedCheckpoint served, Instant now) {
        if (!supersedes(policy, served, held)) {
            return true;
        }
        VerifiedTree next = tree.filter(known -> known.head().equals(served.head()))
                .orElseGet(() -> new VerifiedTree(served, source));
        Optional<ObservedCheckpoint> earlier = held.map(
                last -> new ObservedCheckpoint("previous", "the checkpoint that this monitor held", last, now));
        if (earlier.isPresent() && !comparisons.isPrefix(earlier.get(), served, next)) {
            return false;
        }
        state.atomically(() -> {
            earlier.filter(last -> last.checkpoint().size() < served.size()).ifPresent(comparisons::defer);
            state.put(CHECKPOINT, served.note().bytes());
        });
        held = Optional.of(served);
        tree = Optional.of(next);
        return true;
    }

    /** Whether a checkpoint is larger than another, or is other words of the same size and no older. */
    static boolean supersedes(Policy policy, VerifiedCheckpoint next, Optional<VerifiedCheckpoint> last) {
        if (last.isEmpty() || next.size() != last.get().size()) {
            return last.isEmpty() || next.size() > last.get().size();
        }
        return !next.note().equals(last.get().note())
                && !timeOf(policy, next)
                        .orElse(Instant.MIN)
                        .isBefore(timeOf(policy, last.get()).orElse(Instant.MIN));
    }

    private static Optional<Instant> timeOf(Policy policy, VerifiedCheckpoint checkpoint) {
        return policy.witnessed(checkpoint).flatMap(WitnessedCheckpoint::time).or(checkpoint::logTime);
    }

    Optional<Instant> signedTime() {
        return held.flatMap(checkpoint -> timeOf(policy, checkpoint));
    }

    /** Entries are held to the log's own time, so that must be near the present too, whatever the quorum's is. */
    private Stream<Instant> timesOf(VerifiedCheckpoint checkpoint) {
        return Stream.concat(timeOf(policy, checkpoint).stream(), checkpoint.logTime().stream());
    }

    /** Other logs need not date or renew a checkpoint, so a tree-only audit does not ask it of them. */
    List<Condition> doubtsAboutTime() {
        return held.filter(any -> !settings.treeOnly()).stream()
                .flatMap(checkpoint -> Stream.concat(stalled(checkpoint).stream(), undated(checkpoint).stream()))
                .toList();
    }

    private Optional<Condition> stalled(VerifiedCheckpoint checkpoint) {
        Instant now = settings.clock().instant();
        return timesOf(checkpoint)
                .filter(time -> now.isAfter(time.plus(settings.maxStaleness())))
                .findFirst()
                .map(time -> Condition.of(
                        "log_stalled",
                        Weight.ALARM,
                        "the log's signed time has stood at " + time + " for "
                                + Durations.format(Duration.between(time, now))
                                + ", so newer entries, revocations among them, may be hidden"));
    }

    private Optional<Condition> undated(VerifiedCheckpoint checkpoint) {
        if (checkpoint.logTime().isPresent() || !MonitorSettings.listsOwnWitness(policy)) {
            return Optional.empty();
        }
        return Optional.of(Condition.of(
                "undated_checkpoint",
                Weight.ALARM,
                "the checkpoint of size " + checkpoint.size() + " has no cosignature by the log's own witness, so"
                        + " its entries' times cannot be checked; if that key was replaced, update the policy"));
    }
}
