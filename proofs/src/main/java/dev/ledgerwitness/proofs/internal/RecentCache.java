package dev.ledgerwitness.proofs.internal;

import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A cache of fixed size that takes no lock. A key has two slots, and pushes out the older of what it finds there. */
public final class RecentCache<K, V> {
    private record Slot<K, V>(K key, V value) {}

    private final AtomicReferenceArray<Slot<K, V>> slots;

    public RecentCache(int pairs) {
        slots = new AtomicReferenceArray<>(2 * pairs);
    }

    /** Threads that miss together each compute the value. A null is not kept. */
    public @Nullable V get(K key, Function<? super K, ? extends @Nullable V> compute) {
        int first = 2 * Math.floorMod(key.hashCode(), slots.length() / 2);
        for (int i = first; i <= first + 1; i++) {
            Slot<K, V> slot = slots.get(i);
            if (slot != null && slot.key().equals(key)) {
                return slot.value();
            }
        }
        V value = compute.apply(key);
        if (value != null) {
            slots.set(first + 1, slots.getAndSet(first, new Slot<>(key, value)));
        }
        return value;
    }
}
