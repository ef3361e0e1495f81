package dev.ledgerwitness.client.internal.sign;

import dev.ledgerwitness.client.internal.base.InOrder;
import dev.ledgerwitness.client.internal.base.http.NoReply;
import dev.ledgerwitness.client.internal.base.http.Replies;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.proofs.LedgerException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Anchors many packs with several requests in flight, so that a distant log costs few round trips. Outcomes come in the
 * packs' order, on the caller's thread. Once the log or a gateway has turned one away, it and the rest go one at a time.
 */
public final class AnchorBatch implements AutoCloseable {
    /** As many as a log lets one address have waiting, if they are keyless. */
    public static final int IN_FLIGHT = 32;

    /** The requests share one link, and each has its own deadline. A larger manifest goes alone. */
    private static final int BYTES_IN_FLIGHT = 1 << 20;

    private final LogClient log;
    private final InOrder requests = InOrder.onNewThreads("ledger-anchor", IN_FLIGHT, BYTES_IN_FLIGHT);
    private final Queue<Path> places = new ArrayDeque<>();
    private int started;
    private boolean oneAtATime;
    private volatile boolean anyAnchored;

    public AnchorBatch(LogClient log) {
        this.log = log;
    }

    /** Call this before reading a pack. It waits if an earlier one's proof is still to be saved inside it. */
    public void awaitProofsIn(PackLocation location) {
        Path place = location.place();
        if (places.stream().anyMatch(earlier -> earlier.startsWith(place))) {
            drain();
        }
    }

    /** @param then gets the outcome in its turn, which gives the entry or throws the refusal */
    public void add(PackLocation location, IntactPack pack, Consumer<Supplier<LogWriter.Logged>> then) {
        Supplier<LogWriter.Logged> request = () -> {
            LogWriter.Logged logged = Anchoring.anchor(location, pack, log);
            anyAnchored = true;
            return logged;
        };
        if (oneAtATime) {
            drain();
            then.accept(request);
            return;
        }
        started++;
        places.add(location.place());
        requests.add(Math.max(pack.manifestFile().length, BYTES_IN_FLIGHT / IN_FLIGHT), request, outcome -> {
            places.remove();
            then.accept(() -> orAlone(outcome, request));
        });
    }

    private LogWriter.Logged orAlone(Supplier<LogWriter.Logged> outcome, Supplier<LogWriter.Logged> request) {
        try {
            return outcome.get();
        } catch (LedgerException e) {
            if (started == 1 || !mayComeOfCrowding(e)) {
                throw e;
            }
            requests.awaitIdle();
            if (!oneAtATime && anyAnchored) {
                log.forgetTimeout();
            }
            oneAtATime = true;
            return request.get();
        }
    }

    /** A gateway may also drop the connections that are over its limit, or leave them waiting. */
    private static boolean mayComeOfCrowding(LedgerException failure) {
        return failure instanceof Replies.Crowded || (failure instanceof NoReply none && !none.isLasting());
    }

    /** Hands over the outcome of every pack so far. */
    public void drain() {
        requests.drain();
    }

    @Override
    public void close() {
        requests.close();
    }
}
