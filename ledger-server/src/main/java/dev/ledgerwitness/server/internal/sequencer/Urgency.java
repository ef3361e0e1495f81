package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.Burn;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.internal.registry.KeyJudge;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.server.internal.store.Store;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Tells the statements that must never wait from those that a limit may refuse. A thief who has a master key can use up
 * its author's limits, and must not be able to hold up the owner's remedy that way. An urgent statement ends something
 * or rejects an anchor, which can happen only once for each, so urgent statements cannot become a flood themselves.
 * Nor can the successions that are within their own rate.
 */
public final class Urgency {
    /**
     * A statement that has no effect on so many of the anchors that it could reach gets the benefit of the doubt. It then
     * cuts off those anchors or a version in use, so the same doubt does not arise again.
     */
    private static final int MAX_ANCHORS_READ = 1000;

    private final Store store;
    private final AnchoredVersions versions;
    private final long size;
    private final Author before;
    private final Author after;
    private final Map<Instant, Long> firstIndexes = new HashMap<>();
    private int anchorsRead;

    private Urgency(Store store, AnchoredVersions versions, long size, Author before, Author after) {
        this.store = store;
        this.versions = versions;
        this.size = size;
        this.before = before;
        this.after = after;
    }

    /** Whether a statement of this kind can be urgent at all. */
    public static boolean isPossibleFor(Statement statement) {
        return statement instanceof Statement.Revocation
                || statement instanceof Statement.Closure
                || statement instanceof Statement.Succession
                || statement instanceof Statement.Withdrawal
                || (statement instanceof Statement.Rotation rotation
                        && rotation.effectiveFromVersion().isPresent());
    }

    /** Judges a statement that takes its author from one state to the other, among the first {@code size} entries. */
    public static boolean isUrgent(
            Statement statement, Author before, Author after, Store store, AnchoredVersions versions, long size) {
        Urgency urgency = new Urgency(store, versions, size, before, after);
        if (statement instanceof Statement.Withdrawal withdrawal) {
            return withdrawal.manifests().stream().anyMatch(urgency::isOfAGoodAnchor);
        } else if (statement instanceof Statement.Succession) {
            return SuccessionRate.heldUntil(after).isEmpty() || urgency.rejectsAnAnchor();
        }
        return isFirstEnding(statement, before, after) || urgency.burnsAnotherAuthor() || urgency.rejectsAnAnchor();
    }

    /** Whether the statement ends a key or an author that had not ended, or is the first to burn the master key. */
    static boolean isFirstEnding(Statement statement, Author before, Author after) {
        if (statement instanceof Statement.Revocation revocation) {
            return before.newestEpochHolding(revocation.keyFingerprint())
                    .flatMap(Epoch::revocation)
                    .isEmpty();
        }
        return statement instanceof Statement.Closure
                && (before.closed().isEmpty()
                        || !burnOf(before).map(Burn::index).equals(burnOf(after).map(Burn::index)));
    }

    private static Optional<Burn> burnOf(Author author) {
        return author.masterKeys().newestBurn();
    }

    /** An earlier {@code after} also reaches the authors that took the master key since then. */
    private boolean burnsAnotherAuthor() {
        Optional<Instant> from = burnOf(after).flatMap(Burn::after);
        if (from.isEmpty() || burnOf(before).equals(burnOf(after))) {
            return false;
        }
        Burn old = burnOf(before).orElseThrow();
        Hash masterKey = after.masterKey().fingerprint();
        List<Long> exempt = List.of(
                before.masterKeys().present().since().index(),
                store.takingsOf(masterKey, 0, size, 1).get(0));
        long end = Math.min(old.index(), old.after().map(this::firstIndexFrom).orElse(size));
        return !exempt.containsAll(store.takingsOf(masterKey, firstIndexFrom(from.get()), end, exempt.size() + 1));
    }

    private boolean rejectsAnAnchor() {
        return before.epochs().stream().anyMatch(epoch -> rejectsAnAnchor(epoch, after.epoch(epoch.number())));
    }

    private boolean rejectsAnAnchor(Epoch old, Epoch now) {
        if (old.disowned() || !now.reachesFurtherBackThan(old)) {
            return false;
        }
        boolean anyTime = now.disowned() || versions.anyLeftOut(old.fingerprint(), old.window(), now.window(), size);
        if (!anyTime && now.cutOff().equals(old.cutOff())) {
            return false;
        }
        long start = Math.max(
                firstIndexOf(old), anyTime ? 0 : firstIndexFrom(now.cutOff().orElseThrow()));
        long end = Math.min(
                old.revocation().map(revoked -> revoked.since().index()).orElse(size),
                old.cutOff().map(this::firstIndexFrom).orElse(size));
        if (start >= end) {
            return false;
        }
        for (long index : store.candidatesBySigner(old.fingerprint(), start, end, MAX_ANCHORS_READ + 1)) {
            if (++anchorsRead > MAX_ANCHORS_READ || isNewlyRejected(store.leaf(index))) {
                return true;
            }
        }
        return false;
    }

    /** Only the first epoch that holds a key adopts its older anchors. */
    private long firstIndexOf(Epoch epoch) {
        boolean adopts =
                KeyJudge.epochAt(before, epoch.fingerprint(), epoch.added()).equals(Optional.of(epoch));
        return adopts ? 0 : epoch.added().index();
    }

    private boolean isNewlyRejected(Leaf leaf) {
        return leaf.entry() instanceof Anchor anchor
                && KeyJudge.rejection(after, anchor, Moment.of(leaf)).isPresent()
                && isGood(leaf);
    }

    private boolean isOfAGoodAnchor(Hash manifest) {
        return store.find(manifest).filter(this::isGood).isPresent();
    }

    /** Whether this is an anchor of the author's that stands without the statement. */
    private boolean isGood(Leaf leaf) {
        return leaf.entry() instanceof Anchor anchor
                && before.hasKey(anchor.signerKey())
                && KeyJudge.rejection(before, anchor, Moment.of(leaf)).isEmpty()
                && store.authors().withdrawal(before.id(), anchor.manifest()).isEmpty();
    }

    /** The first entry that was logged at a time or later, or the log's size. Times never decrease. */
    private long firstIndexFrom(Instant time) {
        return firstIndexes.computeIfAbsent(time, wanted -> {
            long low = 0;
            for (long high = size; low < high; ) {
                long middle = (low + high) >>> 1;
                if (store.leaf(middle).loggedAt().isBefore(wanted)) {
                    low = middle + 1;
                } else {
                    high = middle;
                }
            }
            return low;
        });
    }
}
