package dev.ledgerwitness.client.internal.log.replica;

import dev.ledgerwitness.client.internal.log.source.LogSource;
import dev.ledgerwitness.client.internal.log.source.RawLeaf;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.KeyEntry;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Brings a replica to one checkpoint, in one transaction, so that it keeps nothing unless all of it checks. */
final class ReplicaSync {
    private final ReplicaStore store;
    private final LogSource source;
    private final WitnessedCheckpoint checkpoint;

    private long heldSize;
    private Optional<KeyEntryPosition> newest = Optional.empty();
    private int added;
    private boolean lacksKeyEntries;

    ReplicaSync(ReplicaStore store, LogSource source, WitnessedCheckpoint checkpoint) {
        this.store = store;
        this.source = source;
        this.checkpoint = checkpoint;
    }

    /** Returns how many key entries were new. */
    int run(Policy policy, Instant now) {
        try {
            return store.database().write(() -> advance(policy, now));
        } catch (LedgerException | Contradiction e) {
            // The log has signed that there is more to know, so no verdict may rest on the old state.
            if (e instanceof LedgerException failure && failure.code() == Code.UPGRADE_NEEDED) {
                store.post(failure, checkpoint.size());
            } else if (lacksKeyEntries) {
                String message = "the log's tree of size " + checkpoint.size()
                        + " has key entries that the replica could not get";
                store.post(new LedgerException(Code.REPLICA_STALE, message), checkpoint.size());
            }
            throw e;
        }
    }

    private int advance(Policy policy, Instant now) {
        Optional<ReplicaStore.Held> held = store.held();
        heldSize = held.map(state -> state.head().size()).orElse(0L);
        if (checkpoint.size() < heldSize) {
            checkOlder(held.orElseThrow().note());
            return 0;
        }
        Contradiction.requireConsistent(
                held.map(ReplicaStore.Held::note).orElse(emptyTree()), checkpoint.note(), source);
        Optional<Instant> lastEntryTime = held.flatMap(ReplicaStore.Held::lastEntryTime);
        if (checkpoint.size() > heldSize) {
            lastEntryTime = Optional.of(fetchKeyEntries().loggedAt());
        } else if (held.isPresent() && !isNewerThan(held.get().note(), policy)) {
            return 0;
        }
        store.hold(checkpoint, source.isLive() ? now : lastKnownCurrent(held, lastEntryTime), lastEntryTime);
        return added;
    }

    /** Reading an export says nothing of its age, so where no quorum dates it, it is as old as it could be. */
    private Instant lastKnownCurrent(Optional<ReplicaStore.Held> held, Optional<Instant> lastEntryTime) {
        return Stream.of(checkpoint.logTime(), lastEntryTime, held.map(ReplicaStore.Held::fetchedAt))
                .flatMap(Optional::stream)
                .max(Comparator.naturalOrder())
                .orElse(Instant.EPOCH);
    }

    private SignedCheckpoint emptyTree() {
        return new SignedCheckpoint(
                new Checkpoint(origin(), TreeHead.EMPTY), checkpoint.note().signatures());
    }

    /** A source that is behind cannot prove anything of our larger tree, and being behind is only stale. */
    private void checkOlder(SignedCheckpoint held) {
        if (!source.isLive()) {
            throw new UnusableAnswer(
                    Code.REPLICA_STALE,
                    "the export is older than what this machine has already seen: its tree has size "
                            + checkpoint.size() + ", and the replica's " + heldSize + "; use a newer export");
        }
        try {
            Contradiction.requireConsistent(checkpoint.note(), held, source);
        } catch (LedgerException e) {
            if (e.code().kind() != Code.Kind.RETRY) {
                throw e;
            }
        }
    }

    private boolean isNewerThan(SignedCheckpoint held, Policy policy) {
        if (checkpoint.time().isEmpty()) {
            return true;
        }
        return !held.equals(checkpoint.note())
                && ReplicaView.underPolicy(held, policy)
                        .flatMap(WitnessedCheckpoint::time)
                        .map(checkpoint.time().get()::isAfter)
                        .orElse(true);
    }

    /** Returns the last leaf. */
    private Leaf fetchKeyEntries() {
        long lastIndex = checkpoint.size() - 1;
        Leaf last = parse(new RawLeaf(lastIndex, proven(lastIndex)));
        newest = store.keyEntryBefore(heldSize);
        Optional<LeafRef> target = last.newestKeyEntry();
        lacksKeyEntries = !target.equals(newest.map(KeyEntryPosition::ref));
        if (target.isPresent()
                && target.get().index() >= heldSize
                && target.get().index() <= lastIndex) {
            ReadAhead.pipe(
                    entries -> source.keyEntries(heldSize, target.get().index(), checkpoint.size(), entries),
                    this::apply);
        }
        // Only here do the entries just applied become authentic: their hashes chain up to a proven leaf.
        if (!(last.entry() instanceof KeyEntry)) {
            requireFollowsNewest(last);
        } else if (!target.equals(newest.map(KeyEntryPosition::ref))) {
            throw contradiction("its list of key entries does not end in entry " + lastIndex, last);
        }
        return last;
    }

    private byte[] proven(long index) {
        ProofFile proof = source.proof(index, checkpoint.note());
        try {
            checkpoint.checkIncludes(index, TreeHash.leaf(proof.leaf()), proof.proof());
        } catch (VerificationException e) {
            throw Contradiction.inEntries(e.getMessage(), checkpoint, List.of(index));
        }
        return proof.leaf();
    }

    private void apply(ReadAhead.Prepared next) {
        Leaf leaf = next.leaf()
                .filter(parsed -> parsed.index() == next.raw().index())
                .orElseGet(() -> parse(next.raw()));
        requireFollowsNewest(leaf);
        if (!(leaf.entry() instanceof KeyEntry entry)) {
            throw contradiction("it gives the anchor at " + leaf.index() + " as a key entry", leaf);
        }
        try {
            store.add(leaf, KeyRules.apply(store.authors(), origin(), entry, Moment.of(leaf), next.signatures()));
        } catch (VerificationException e) {
            throw contradiction("entry " + leaf.index() + " breaks the key rules: " + e.getMessage(), leaf);
        }
        newest = Optional.of(new KeyEntryPosition(leaf.ref(), leaf.loggedAt()));
        added++;
    }

    private Leaf parse(RawLeaf raw) {
        Leaf leaf;
        try {
            leaf = Leaf.parse(raw.bytes());
        } catch (LedgerException e) {
            if (e.code() == Code.UPGRADE_NEEDED && Arrays.equals(raw.bytes(), proven(raw.index()))) {
                throw e;
            }
            throw Contradiction.inEntries(
                    "entry " + raw.index() + " cannot be read: " + e.getMessage(), checkpoint, List.of(raw.index()));
        }
        if (leaf.index() != raw.index()) {
            throw Contradiction.inEntries(
                    "entry " + raw.index() + " says that it is entry " + leaf.index(),
                    checkpoint,
                    List.of(raw.index()));
        }
        return leaf;
    }

    private void requireFollowsNewest(Leaf leaf) {
        Optional<String> fault = KeyEntryPosition.faultAfter(newest, leaf);
        if (fault.isPresent()) {
            throw contradiction(fault.get(), leaf);
        }
    }

    /** The evidence holds the leaf, both claims of what came before it, and the leaf that the replica last relied on. */
    private Contradiction contradiction(String detail, Leaf leaf) {
        return Contradiction.inEntries(
                detail,
                checkpoint,
                List.of(
                        leaf.index(),
                        leaf.prevKeyEntry().map(LeafRef::index).orElse(-1L),
                        newest.map(mark -> mark.ref().index()).orElse(-1L),
                        heldSize - 1));
    }

    private String origin() {
        return checkpoint.note().checkpoint().origin();
    }
}
