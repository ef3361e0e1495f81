package dev.ledgerwitness.server.internal.cluster;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.cluster.protocol.Member;
import dev.ledgerwitness.server.internal.cluster.protocol.PublicTiles;
import dev.ledgerwitness.server.internal.cluster.protocol.Trouble;
import dev.ledgerwitness.server.internal.log.Ledger;
import dev.ledgerwitness.server.internal.log.OpenLog;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.LoggerFactory;

/**
 * A node's dealings with {@code public/}. The writer puts each published checkpoint there. The others take it from there
 * if it needs outside witnesses, whom only the writer asks. For one thread at a time.
 */
final class Mirror implements Runnable {
    private final Trouble trouble =
            new Trouble(LoggerFactory.getLogger(Mirror.class), "Cannot keep up with the bucket's public/");
    private final PublicTiles tiles;
    private final Member member;
    private final Ledger ledger;
    private final OpenLog log;
    private final boolean witnessed;

    /** A checkpoint that was ahead of this node. Were a newer one read each time, a node that lags could show none. */
    private Optional<DatedCheckpoint> awaited = Optional.empty();

    private long wroteAt = System.nanoTime();
    private volatile long currentAt = System.nanoTime();

    Mirror(PublicTiles tiles, Member member, Ledger ledger, OpenLog log, boolean witnessed) {
        this.tiles = tiles;
        this.member = member;
        this.ledger = ledger;
        this.log = log;
        this.witnessed = witnessed;
    }

    @Override
    public void run() {
        long began = System.nanoTime();
        boolean leads = member.leads();
        boolean done = attempt(() -> {
            if (witnessed && (!leads || ledger.view().size() < member.inherited())) {
                adopt();
            }
            if (leads) {
                publish();
            }
        });
        if (done || !leads) {
            currentAt = began;
        }
    }

    /** Publishes once more, for a writer that stops, and no sooner than {@code period} after the last time. */
    void publishLast(Duration period) {
        if (ledger.witnessedHead().filter(head -> !tiles.isKnownToShow(head)).isPresent()) {
            LockSupport.parkNanos(wroteAt + period.toNanos() - System.nanoTime());
            attempt(this::publish);
        }
    }

    private boolean attempt(Runnable work) {
        try {
            work.run();
            trouble.clear();
            return true;
        } catch (LedgerException e) {
            trouble.report(e.getMessage());
            return false;
        }
    }

    private void publish() {
        try {
            ledger.witnessedHead()
                    .flatMap(head -> tiles.publish(log.store(), head))
                    .ifPresent(member::reconcile);
        } finally {
            wroteAt = System.nanoTime();
        }
    }

    private void adopt() {
        Optional<DatedCheckpoint> shown = awaited.or(tiles::read);
        awaited = shown.filter(head -> head.size() > log.appender().committed().size());
        if (awaited.isEmpty()) {
            shown.filter(head -> tiles.sighting(head).agreesWith(log.store().tree()))
                    .ifPresent(ledger::adopt);
        }
        shown.map(tiles::sighting).ifPresent(member::reconcile);
    }

    double lagSeconds() {
        return member.leads() ? (System.nanoTime() - currentAt) / 1e9 : 0;
    }
}
