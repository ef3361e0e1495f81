package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.merkle.Tile;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.LongStream;

/** Reads audited bundles again, in turn and one a minute, since a log can change or lose a file after serving it. */
final class BundleRechecker {
    private static final String NEXT = "patrol_bundle";
    private static final Duration INTERVAL = Duration.ofMinutes(1);

    private final MonitorState state;
    private final TileReader source;
    private final Clock clock;
    private Instant due = Instant.MIN;

    BundleRechecker(MonitorState state, TileReader source, Clock clock) {
        this.state = state;
        this.source = source;
        this.clock = clock;
    }

    /** Checks one bundle among the first {@code audited} leaves. It stays at a bad one until that is mended. */
    void step(VerifiedTree tree, long audited) {
        if (audited == 0 || clock.instant().isBefore(due)) {
            return;
        }
        long number = state.number(NEXT)
                .filter(next -> next * Tile.FULL_WIDTH < audited)
                .orElse(0L);
        VerifiedBundle bundle = tree.bundleIn(source, number);
        LongStream.range(bundle.start(), bundle.end()).forEach(bundle::requireIntact);
        state.atomically(() -> state.put(NEXT, number + 1));
        due = clock.instant().plus(INTERVAL);
    }
}
