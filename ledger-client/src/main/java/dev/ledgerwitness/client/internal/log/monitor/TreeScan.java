package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.log.mirror.Mirror;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.merkle.Tile;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.LongFunction;

/** One walk to the end of a tree. Workers fetch, verify, mirror and parse bundles; the caller's thread audits them. */
final class TreeScan {
    /** A crash repeats at most this many bundles. One that gives an event is saved at once. */
    private static final int BUNDLES_PER_COMMIT = 128;

    /** How many bad bundles a look ahead passes over before it takes the source for broken. */
    private static final int MAX_SKIPPED = 16;

    /** Where to copy bundles, and how many leaves are there already. */
    record Copy(Mirror mirror, long size) {}

    private record Parsed(VerifiedBundle bundle, List<ParsedLeaf> readings) {}

    private final MonitorState state;
    private final EventOutbox outbox;
    private final LeafAuditor auditor;
    private final VerifiedTree tree;
    private final Executor workers;
    private final boolean treeOnly;
    private final long start;
    private long audited;
    private Optional<LedgerException> failure = Optional.empty();

    TreeScan(
            MonitorState state,
            EventOutbox outbox,
            LeafAuditor auditor,
            VerifiedTree tree,
            Executor workers,
            boolean treeOnly) {
        this.state = state;
        this.outbox = outbox;
        this.auditor = auditor;
        this.tree = tree;
        this.workers = workers;
        this.treeOnly = treeOnly;
        this.start = LeafAuditor.audited(state);
        this.audited = start;
    }

    /**
     * Audits up to the end, or up to the first leaf that cannot be had: nothing is ever skipped unread.
     *
     * @param saved called after each commit
     */
    void run(Optional<Copy> copy, Runnable saved) {
        long from = Math.min(start, copy.map(Copy::size).orElse(start));
        try (Prefetch<Parsed> bundles = bundlesFrom(from, number -> parse(fetch(number, copy)))) {
            while (bundles.hasNext() && failure.isEmpty()) {
                state.atomically(() -> auditSome(bundles));
                saved.run();
            }
        }
        if (failure.isPresent()) {
            throw failure.get();
        }
    }

    private Prefetch<Parsed> bundlesFrom(long index, LongFunction<Parsed> work) {
        long end = index < tree.size() ? (tree.size() - 1) / Tile.FULL_WIDTH + 1 : 0;
        return new Prefetch<>(index / Tile.FULL_WIDTH, end, work, workers);
    }

    private void auditSome(Prefetch<Parsed> bundles) {
        try {
            for (int count = 0; count < BUNDLES_PER_COMMIT && bundles.hasNext() && !outbox.hasNews(); count++) {
                audit(bundles.next());
            }
        } catch (LedgerException e) {
            if (e.code() != Code.LOG_UNREACHABLE) {
                throw e;
            }
            failure = Optional.of(e);
        }
        auditor.save(audited);
    }

    private void audit(Parsed parsed) {
        VerifiedBundle bundle = parsed.bundle();
        int next = 0;
        for (long index = bundle.start(); index < bundle.end(); index++) {
            // A damaged leaf ends the scan here, even an old one, which a mirror would be left without.
            bundle.requireIntact(index);
            if (index == audited) {
                if (!treeOnly) {
                    auditor.check(parsed.readings().get(next++), bundle);
                }
                audited++;
            }
        }
    }

    private VerifiedBundle fetch(long number, Optional<Copy> copy) {
        long end = Math.min((number + 1) * Tile.FULL_WIDTH, tree.size());
        Optional<Mirror> lacking = copy.filter(to -> to.size() < end).map(Copy::mirror);
        // A first pass that was cut short has left bundles in the mirror, and no checkpoint that counts them.
        if (end <= start && end % Tile.FULL_WIDTH == 0) {
            Optional<VerifiedBundle> copied = lacking.flatMap(mirror -> alreadyIn(mirror, number));
            if (copied.isPresent()) {
                return copied.get();
            }
        }
        VerifiedBundle bundle = tree.bundle(number);
        lacking.filter(mirror -> bundle.isIntact()).ifPresent(bundle::copyTo);
        return bundle;
    }

    private Optional<VerifiedBundle> alreadyIn(Mirror mirror, long number) {
        try {
            return Optional.of(tree.bundleIn(mirror.source(), number)).filter(VerifiedBundle::isIntact);
        } catch (BadTile absent) {
            return Optional.empty();
        }
    }

    private Parsed parse(VerifiedBundle bundle) {
        List<ParsedLeaf> readings = new ArrayList<>(Tile.FULL_WIDTH);
        for (long index = Math.max(start, bundle.start()); !treeOnly && index < bundle.end(); index++) {
            if (bundle.isIntact(index)) {
                readings.add(ParsedLeaf.of(index, bundle.leaf(index)));
            }
        }
        return new Parsed(bundle, readings);
    }

    /**
     * Reports the watched entries past a bad tile, so that damage cannot hide the use of a stolen key.
     *
     * @return how far it got
     */
    long lookAhead(long from, Watchlist assuming, Runnable saved) {
        long reached = Math.max(from, audited);
        int skipped = 0;
        try (Prefetch<Parsed> bundles = bundlesFrom(reached, number -> parse(tree.bundle(number)))) {
            while (bundles.hasNext() && skipped <= MAX_SKIPPED) {
                try {
                    Parsed parsed = bundles.next();
                    state.atomically(() -> parsed.readings().stream()
                            .filter(reading -> reading.index() >= audited)
                            .flatMap(reading -> reading.leaf().stream())
                            .forEach(leaf -> auditor.watchUnjudged(leaf, assuming)));
                    reached = parsed.bundle().end();
                    saved.run();
                } catch (BadTile e) {
                    skipped++;
                } catch (LedgerException e) {
                    if (e.code() != Code.LOG_UNREACHABLE) {
                        throw e;
                    }
                    // The damage is still what this pass reports. The next one looks on from here.
                    break;
                }
            }
        }
        return reached;
    }
}
