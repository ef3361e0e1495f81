package dev.ledgerwitness.server.internal.sequencer;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.registry.Window;
import dev.ledgerwitness.server.internal.store.Store;
import java.util.List;
import java.util.Objects;
import java.util.stream.LongStream;

/** The versions that each key has anchored. While a key is in the cache, each of its anchors is read once. Thread-safe. */
public final class AnchoredVersions {
    private static final int CACHE_BYTES = 16 << 20;
    private static final int PAGE = 4096;

    /** A key's versions among the first {@code size} entries. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
    private record Seen(long size, long[] versions) {
        static final Seen NOTHING = new Seen(0, new long[0]);
    }

    private final Store store;
    private final Cache<Hash, Seen> keys = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(CACHE_BYTES)
            .weigher((Hash key, Seen seen) ->
                    (int) Math.min(256 + (long) Long.BYTES * seen.versions().length, CACHE_BYTES / 4))
            .build();

    public AnchoredVersions(Store store) {
        this.store = store;
    }

    /** Whether narrowing a window leaves out a version that the key anchored in the first {@code size} entries. */
    boolean anyLeftOut(Hash key, Window before, Window after, long size) {
        if (before.equals(after)) {
            return false;
        }
        Seen seen = keys.asMap()
                .compute(key, (same, known) -> extended(key, Objects.requireNonNullElse(known, Seen.NOTHING), size));
        return LongStream.of(Objects.requireNonNull(seen).versions())
                .mapToObj(Version::new)
                .anyMatch(version -> before.contains(version) && !after.contains(version));
    }

    private Seen extended(Hash key, Seen known, long size) {
        LongStream.Builder added = LongStream.builder();
        for (long start = known.size(); start < size; ) {
            List<Long> page = store.candidatesBySigner(key, start, size, PAGE);
            for (long index : page) {
                if (store.leaf(index).entry() instanceof Anchor anchor
                        && anchor.signerKey().equals(key)) {
                    anchor.version().ifPresent(version -> added.add(version.bits()));
                }
            }
            start = page.size() < PAGE ? size : page.get(PAGE - 1) + 1;
        }
        return new Seen(
                Math.max(size, known.size()),
                LongStream.concat(LongStream.of(known.versions()), added.build())
                        .toArray());
    }
}
