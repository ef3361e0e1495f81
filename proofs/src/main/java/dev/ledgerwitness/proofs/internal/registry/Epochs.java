package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Version;
import java.time.Instant;
import java.util.AbstractList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.pcollections.PMap;
import org.pcollections.PSet;
import org.pcollections.PSortedMap;
import org.pcollections.PVector;
import org.pcollections.TreePMap;
import org.pcollections.TreePSet;
import org.pcollections.TreePVector;

/**
 * An author's epochs, by number. Immutable. A change shares nearly everything with the list before it, and every
 * look-up has an index, so a statement costs about the same however long its author's history is.
 */
public final class Epochs extends AbstractList<Epoch> {
    /**
     * What an author's closures do to every epoch. It is laid over each as that is read, not written into them all.
     *
     * @param disownsFrom the epochs after the first that were added at this time or later are disowned
     */
    record Closure(Epoch.Revocation revocation, Optional<Instant> disownsFrom) {
        Closure merge(Closure later) {
            return new Closure(revocation.merge(later.revocation), Moment.earlier(disownsFrom, later.disownsFrom));
        }

        Epoch applyTo(Epoch epoch) {
            Epoch revoked = epoch.revoked(revocation);
            return epoch.number() > 0 && epoch.added().hasReached(disownsFrom) ? revoked.disown() : revoked;
        }
    }

    private static final Epochs NONE = new Epochs(
            TreePVector.empty(),
            TreePMap.empty(),
            TreePSet.empty(),
            TreePVector.empty(),
            TreePVector.empty(),
            TreePMap.empty(),
            Optional.empty());

    private final PVector<Epoch> epochs;
    private final PMap<Hash, PVector<Integer>> holders;
    private final PSet<String> kids;

    /** The epochs that no succession has disowned, oldest first. */
    private final PVector<Integer> owned;

    /** Those of them that are no delegations. */
    private final PVector<Integer> ownedKeys;

    /**
     * The version at which rotations have ended the windows of all keys below a number, laid over each as that is
     * read. The versions ascend with the numbers, so the next number above an epoch's gives its lowest limit.
     */
    private final PSortedMap<Integer, Version> limits;

    private final Optional<Closure> closure;

    private Epochs(
            PVector<Epoch> epochs,
            PMap<Hash, PVector<Integer>> holders,
            PSet<String> kids,
            PVector<Integer> owned,
            PVector<Integer> ownedKeys,
            PSortedMap<Integer, Version> limits,
            Optional<Closure> closure) {
        this.epochs = epochs;
        this.holders = holders;
        this.kids = kids;
        this.owned = owned;
        this.ownedKeys = ownedKeys;
        this.limits = limits;
        this.closure = closure;
    }

    /** The epochs must be in the order of their numbers. */
    static Epochs of(List<Epoch> all) {
        Epochs result = NONE;
        for (Epoch epoch : all) {
            result = result.plus(epoch);
        }
        return result;
    }

    @Override
    public Epoch get(int number) {
        Map.Entry<Integer, Version> limit = limits.higherEntry(number);
        Epoch stored = epochs.get(number);
        Epoch epoch = limit == null || stored.isDelegation() ? stored : stored.endingBy(limit.getValue());
        return closure.isPresent() ? closure.get().applyTo(epoch) : epoch;
    }

    @Override
    public int size() {
        return epochs.size();
    }

    /** The numbers of the epochs that hold a key, oldest first. */
    List<Integer> holding(Hash key) {
        return holders.getOrDefault(key, TreePVector.empty());
    }

    boolean hasKid(String kid) {
        return kids.contains(kid);
    }

    /** The newest epoch of an open author that is neither disowned nor a delegation. */
    Optional<Epoch> newestOwnedKey() {
        return ownedKeys.isEmpty() ? Optional.empty() : Optional.of(get(ownedKeys.get(ownedKeys.size() - 1)));
    }

    Optional<Closure> closure() {
        return closure;
    }

    Epochs plus(Epoch added) {
        Hash key = added.fingerprint();
        return new Epochs(
                epochs.plus(added),
                holders.plus(key, holders.getOrDefault(key, TreePVector.empty()).plus(size())),
                kids.plus(added.kid()),
                added.disowned() ? owned : owned.plus(size()),
                added.disowned() || added.isDelegation() ? ownedKeys : ownedKeys.plus(size()),
                limits,
                closure);
    }

    Epochs replacing(Epoch changed) {
        return new Epochs(epochs.with(changed.number(), changed), holders, kids, owned, ownedKeys, limits, closure);
    }

    /** Ends every key's window at {@code limit} at the latest. */
    Epochs endingBy(Version limit) {
        PSortedMap<Integer, Version> lower = limits;
        while (!lower.isEmpty() && !lower.lastEntry().getValue().isBelow(limit)) {
            lower = lower.minusLastEntry();
        }
        return new Epochs(epochs, holders, kids, owned, ownedKeys, lower.plus(size(), limit), closure);
    }

    /** Disowns the epochs that were added at a time or later, and revokes their keys. Each is visited once in its life. */
    Epochs disowning(Instant from, Moment at) {
        Epoch.Revocation revocation = new Epoch.Revocation(at, Reason.COMPROMISED, Optional.empty());
        Epochs result = this;
        PVector<Integer> kept = owned;
        PVector<Integer> keptKeys = ownedKeys;
        while (!kept.isEmpty()
                && !epochs.get(kept.get(kept.size() - 1)).added().time().isBefore(from)) {
            int number = kept.get(kept.size() - 1);
            result = result.revoking(epochs.get(number).fingerprint(), revocation);
            result = result.replacing(result.get(number).disown());
            kept = kept.minus(kept.size() - 1);
            keptKeys = epochs.get(number).isDelegation() ? keptKeys : keptKeys.minus(keptKeys.size() - 1);
        }
        return new Epochs(result.epochs, holders, kids, kept, keptKeys, limits, closure);
    }

    /** Revokes every epoch that holds the key. Returns this same list if that changes none. */
    Epochs revoking(Hash key, Epoch.Revocation revocation) {
        Epochs result = this;
        List<Integer> numbers = holding(key);
        // An older holder has had every revocation that a newer one has, so the first that is unchanged ends the walk.
        for (int i = numbers.size() - 1; i >= 0 && get(numbers.get(i)).isChangedBy(revocation); i--) {
            result = result.replacing(get(numbers.get(i)).revoked(revocation));
        }
        return result;
    }

    Epochs closedBy(Closure next) {
        return new Epochs(
                epochs,
                holders,
                kids,
                owned,
                ownedKeys,
                limits,
                Optional.of(closure.map(first -> first.merge(next)).orElse(next)));
    }
}
