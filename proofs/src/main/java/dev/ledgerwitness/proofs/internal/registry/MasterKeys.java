package dev.ledgerwitness.proofs.internal.registry;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Statement;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.pcollections.PMap;
import org.pcollections.PVector;
import org.pcollections.TreePMap;
import org.pcollections.TreePVector;

/**
 * Who controls an author: its master keys in turn, and the recovery keys that can choose the next. Immutable, and as
 * cheap to change as {@link Epochs}.
 */
public final class MasterKeys {
    private final PVector<MasterKey> keys;
    private final PMap<Hash, Integer> generations;
    private final Optional<Recovery> recovery;
    private final Optional<Burn> burn;

    private MasterKeys(
            PVector<MasterKey> keys,
            PMap<Hash, Integer> generations,
            Optional<Recovery> recovery,
            Optional<Burn> burn) {
        this.keys = keys;
        this.generations = generations;
        this.recovery = recovery;
        this.burn = burn;
    }

    /** The keys must be in the order of their generations. */
    static MasterKeys of(List<MasterKey> keys, Optional<Recovery> recovery, Optional<Burn> burn) {
        PMap<Hash, Integer> generations = TreePMap.empty();
        for (MasterKey key : keys) {
            generations = generations.plus(key.fingerprint(), key.generation());
        }
        return new MasterKeys(TreePVector.from(keys), generations, recovery, burn);
    }

    static MasterKeys pinned(PublicKey key, Moment at) {
        MasterKey first = new MasterKey(0, key, at, Optional.empty(), Optional.empty(), Optional.empty());
        return of(List.of(first), Optional.empty(), Optional.empty());
    }

    /** By generation. */
    public List<MasterKey> all() {
        return keys;
    }

    public MasterKey present() {
        return keys.get(keys.size() - 1);
    }

    /** The key with this fingerprint, if it is or was the master key. */
    public Optional<MasterKey> find(Hash fingerprint) {
        return Optional.ofNullable(generations.get(fingerprint)).map(keys::get);
    }

    /** The recovery keys, in effect or still waiting. */
    public Optional<Recovery> recovery() {
        return recovery;
    }

    /** The newest burn. A succession's never replaces a closure's, since a closed author has no succession. */
    public Optional<Burn> newestBurn() {
        return burn;
    }

    MasterKeys naming(Recovery named) {
        MasterKey key = present();
        Optional<Moment> late = named.waitEnd().map(end -> named.named()).or(key::lateRecovery);
        MasterKey marked = new MasterKey(key.generation(), key.key(), key.since(), key.reason(), key.after(), late);
        return new MasterKeys(keys.with(key.generation(), marked), generations, Optional.of(named), burn);
    }

    MasterKeys succeededBy(Statement.Succession succession, Moment at) {
        int generation = keys.size();
        MasterKey next = new MasterKey(
                generation,
                succession.masterKey(),
                at,
                Optional.of(succession.reason()),
                succession.after(),
                Optional.empty());
        return new MasterKeys(
                keys.plus(next),
                generations.plus(next.fingerprint(), generation),
                succession
                        .recoveryKeys()
                        .map(given -> new Recovery(given, at, Optional.empty()))
                        .or(() -> recovery)
                        .filter(held -> !held.keys().isEmpty()),
                succession.reason() == Reason.COMPROMISED
                        ? Optional.of(new Burn(succession.author(), at.index(), succession.after(), 0, generation - 1))
                        : burn);
    }

    /** Drops the recovery keys that are waiting. */
    MasterKeys closedBy(Statement.Closure closure, Moment at) {
        if (closure.reason() != Reason.COMPROMISED) {
            return new MasterKeys(keys, generations, Optional.empty(), burn);
        }
        int generation = present().generation();
        Burn next = new Burn(closure.author(), at.index(), closure.after(), generation, generation);
        Burn merged = burn.filter(first -> first.lastGeneration() == generation)
                .map(first -> first.merge(next))
                .orElse(next);
        return new MasterKeys(keys, generations, Optional.empty(), Optional.of(merged));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof MasterKeys that
                && keys.equals(that.keys)
                && recovery.equals(that.recovery)
                && burn.equals(that.burn);
    }

    @Override
    public int hashCode() {
        return Objects.hash(keys, recovery, burn);
    }

    @Override
    public String toString() {
        return keys + ", " + recovery + ", " + burn;
    }
}
