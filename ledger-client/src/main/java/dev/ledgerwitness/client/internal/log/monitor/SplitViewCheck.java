package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.log.evidence.Evidence;
import dev.ledgerwitness.client.internal.log.evidence.Fault;
import dev.ledgerwitness.client.internal.log.evidence.LeafPath;
import dev.ledgerwitness.client.internal.log.evidence.LogInvariants;
import dev.ledgerwitness.client.internal.log.evidence.LogSignatures;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/**
 * Holds every checkpoint that is seen anywhere against the tree that the monitor follows. One that cannot be compared
 * yet is kept, the oldest for each source, so a second history cannot escape by always staying ahead.
 */
final class SplitViewCheck {
    /** The source under which the log's latest word that its tree had not grown waits for the next entry. */
    private static final String LATEST = "latest";
    /** Ends the source under which a checkpoint waits if a retired key may have signed it. */
    private static final String RETIRED = "-retired";

    private final MonitorState state;
    private final FaultRecord faults;
    private final MonitorSettings settings;

    SplitViewCheck(MonitorState state, FaultRecord faults, MonitorSettings settings) {
        this.state = state;
        this.faults = faults;
        this.settings = settings;
    }

    /** Keeps a sighting until it has been compared. */
    void defer(ObservedCheckpoint sighting) {
        state.atomically(() -> state.database()
                .update(
                        "INSERT OR IGNORE INTO unconfirmed VALUES (?, ?, ?, ?)",
                        sighting.source(),
                        sighting.label(),
                        sighting.since().toEpochMilli(),
                        sighting.checkpoint().note().bytes()));
    }

    /**
     * Compares these sightings and the deferred ones with {@code held}.
     *
     * @param copies its tree, from each place that may have it
     * @param conditions hears of a disagreement that proves nothing against the log
     * @return those that still wait
     */
    List<ObservedCheckpoint> settle(
            List<ObservedCheckpoint> fresh,
            VerifiedCheckpoint held,
            List<VerifiedTree> copies,
            Consumer<Condition> conditions) {
        List<String> doubtful = fresh.stream()
                .filter(sighting -> mayBeByRetiredKey(sighting, held))
                .map(sighting -> sighting.source() + RETIRED)
                .toList();
        for (ObservedCheckpoint sighting : waiting(held)) {
            if (sighting.source().endsWith(RETIRED)) {
                if (!doubtful.contains(sighting.source())) {
                    forget(sighting.source());
                }
            } else if (compare(sighting, held, copies)) {
                forget(sighting.source());
                keepIfLatest(sighting, held);
            }
        }
        for (ObservedCheckpoint sighting : fresh) {
            if (mayBeByRetiredKey(sighting, held)) {
                settleDoubtful(sighting, held, copies).ifPresent(conditions);
            } else if (compare(sighting, held, copies)) {
                keepIfLatest(sighting, held);
            } else {
                defer(sighting);
            }
        }
        return waiting(held);
    }

    /** The mirror holds only what this monitor once accepted, so its checkpoint binds the log under any key. */
    private boolean mayBeByRetiredKey(ObservedCheckpoint sighting, VerifiedCheckpoint held) {
        Policy policy = settings.policy();
        return !sighting.source().equals("mirror")
                && LogSignatures.mayBeByRetiredKey(policy, sighting.checkpoint(), policy.witnessed(held));
    }

    /**
     * A retired key's thief must not put a fault on the record for good, so this alarm ends when its cause does. While
     * the source is ahead, its oldest checkpoint waits, and is compared in the newer one's place.
     */
    private Optional<Condition> settleDoubtful(
            ObservedCheckpoint shown, VerifiedCheckpoint held, List<VerifiedTree> copies) {
        boolean ahead = shown.checkpoint().size() > held.size();
        String source = shown.source() + RETIRED;
        ObservedCheckpoint sighting = deferred().stream()
                .filter(kept -> ahead && kept.source().equals(source))
                .findFirst()
                .orElse(new ObservedCheckpoint(source, shown.label(), shown.checkpoint(), shown.since()));
        TreeHead other = sighting.checkpoint().head();
        if (other.size() > held.size()) {
            defer(sighting);
            return Optional.empty();
        }
        boolean forked = copies.stream().anyMatch(tree -> differs(other, tree));
        if (!ahead || !forked) {
            forget(source);
        }
        if (!forked) {
            return Optional.empty();
        }
        return Optional.of(new Condition(
                source,
                "retired_key_fork",
                Condition.Weight.ALARM,
                sighting.label() + " is from another history, and is signed with a key that the log may have retired;"
                        + " either that key was stolen, or the log forked"));
    }

    private static boolean differs(TreeHead other, VerifiedTree tree) {
        try {
            return !other.root()
                    .equals(other.size() == tree.size() ? tree.head().root() : tree.rootAt(other.size()));
        } catch (LedgerException e) {
            if (e.code() != Code.LOG_UNREACHABLE) {
                throw e;
            }
            return false;
        }
    }

    private static boolean isLaterWordOn(VerifiedCheckpoint next, VerifiedCheckpoint last) {
        return next.head().equals(last.head())
                && next.logTime().orElse(Instant.MIN).isAfter(last.logTime().orElse(Instant.MIN));
    }

    /** A renewal that the monitor was not served, or did not take, also says that the next entry is no older. */
    private void keepIfLatest(ObservedCheckpoint sighting, VerifiedCheckpoint held) {
        if (isLaterWordOn(sighting.checkpoint(), held)
                && deferred().stream()
                        .filter(kept -> kept.source().equals(LATEST))
                        .allMatch(kept -> isLaterWordOn(sighting.checkpoint(), kept.checkpoint()))) {
            state.atomically(() -> {
                forget(LATEST);
                defer(new ObservedCheckpoint(
                        LATEST,
                        sighting.label(),
                        sighting.checkpoint(),
                        settings.clock().instant()));
            });
        }
    }

    private void forget(String source) {
        state.atomically(() -> state.database().update("DELETE FROM unconfirmed WHERE source = ?", source));
    }

    private List<ObservedCheckpoint> waiting(VerifiedCheckpoint held) {
        return deferred().stream()
                .filter(kept ->
                        !kept.source().equals(LATEST) || kept.checkpoint().size() < held.size())
                .toList();
    }

    private List<ObservedCheckpoint> deferred() {
        List<ObservedCheckpoint> sightings = new ArrayList<>();
        state.database()
                .each(
                        "SELECT source, label, since, note FROM unconfirmed",
                        this::read,
                        sighting -> sighting.ifPresent(sightings::add));
        return sightings;
    }

    private Optional<ObservedCheckpoint> read(ResultSet row) throws SQLException {
        try {
            VerifiedCheckpoint checkpoint =
                    settings.policy().verifyWithoutQuorum(SignedCheckpoint.parse(row.getBytes(4)));
            return Optional.of(new ObservedCheckpoint(
                    row.getString(1), row.getString(2), checkpoint, Instant.ofEpochMilli(row.getLong(3))));
        } catch (VerificationException signedByAKeyNoLongerTrusted) {
            forget(row.getString(1));
            return Optional.empty();
        }
    }

    /** Whether the comparison could be finished, either way. */
    private boolean compare(ObservedCheckpoint sighting, VerifiedCheckpoint held, List<VerifiedTree> copies) {
        VerifiedCheckpoint other = sighting.checkpoint();
        Optional<Fault> plain = LogInvariants.emptyRoot(other)
                .or(() -> other.size() <= held.size()
                        ? LogInvariants.heads(other, held)
                        : LogInvariants.heads(held, other))
                .filter(fault -> fault.kind().isOfTheTree() || !settings.treeOnly());
        if (plain.isPresent()) {
            record(sighting, plain.get(), held, evidence -> evidence);
            return true;
        }
        return other.size() <= held.size() && copies.stream().anyMatch(tree -> compareByTiles(sighting, held, tree));
    }

    private boolean compareByTiles(ObservedCheckpoint sighting, VerifiedCheckpoint held, VerifiedTree tree) {
        long size = sighting.checkpoint().size();
        try {
            if (isPrefix(sighting, held, tree) && !settings.treeOnly()) {
                // Times never decrease, so the two entries at the checkpoint's edge stand for all the others.
                for (long index = Math.max(size - 1, 0); index <= size && index < held.size(); index++) {
                    checkDate(sighting, held, tree, index);
                }
            }
            return true;
        } catch (LedgerException e) {
            if (e.code() != Code.LOG_UNREACHABLE) {
                throw e;
            }
            return false;
        }
    }

    /** Whether {@code larger}, whose tree this is, extends the sighted checkpoint. If not, the fork is recorded. */
    boolean isPrefix(ObservedCheckpoint sighting, VerifiedCheckpoint larger, VerifiedTree tree) {
        long size = sighting.checkpoint().size();
        Hash root = size == larger.size() ? larger.head().root() : tree.rootAt(size);
        Optional<Fault> fork = LogInvariants.prefix(sighting.checkpoint(), larger, root);
        fork.ifPresent(fault -> record(
                sighting,
                fault,
                larger,
                evidence ->
                        size == 0 || size == larger.size() ? evidence : withProof(evidence, larger, tree, size - 1)));
        return fork.isEmpty();
    }

    private static Evidence withProof(Evidence evidence, VerifiedCheckpoint checkpoint, VerifiedTree tree, long index) {
        LeafPath path = tree.path(index);
        try {
            return evidence.with(new ProofFile(tree.leaf(index), index, path.proof(), checkpoint.note()));
        } catch (LedgerException leafWithheld) {
            return evidence.with(path);
        }
    }

    private void checkDate(ObservedCheckpoint sighting, VerifiedCheckpoint held, VerifiedTree tree, long index) {
        // The audit reports a leaf that cannot be read.
        ParsedLeaf.of(index, tree.leaf(index))
                .leaf()
                .ifPresent(leaf -> LogInvariants.dated(
                        leaf,
                        sighting.checkpoint(),
                        fault -> record(sighting, fault, held, evidence -> withProof(evidence, held, tree, index))));
    }

    private void record(
            ObservedCheckpoint sighting, Fault fault, VerifiedCheckpoint other, UnaryOperator<Evidence> material) {
        // Both sides of a fork may have one size, and the sighted one is named first.
        String which = fault.kind() == Fault.Kind.FORKED
                ? "the first root"
                : "the tree of size " + sighting.checkpoint().size();
        String where = " (" + which + " is from " + sighting.label() + ")";
        boolean fromAWitness = sighting.source().startsWith("witness");
        faults.record(
                fromAWitness ? sighting.source() : "log",
                new Fault(fault.kind(), fault.indexes(), fault.message() + where),
                List.of(sighting.checkpoint(), other),
                material);
    }
}
