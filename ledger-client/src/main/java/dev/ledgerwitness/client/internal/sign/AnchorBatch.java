package dev.ledgerwitness.client.internal.sign;

import dev.ledgerwitness.client.internal.base.InOrder;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Anchors many packs with several requests in flight, so that a distant log costs few round trips. Outcomes come in the
 * packs' order, on the caller's thread. While the oldest request waits, as when the log asks for a pause, no other starts.
 */
public final class AnchorBatch implements AutoCloseable {
    /** As many as a log lets one address have waiting, if they are keyless. */
    public static final int IN_FLIGHT = 32;

    private final LogClient log;

    /** Manifests in flight are held in memory, here and by the log, so together they are no larger than one may be. */
    private final InOrder requests = new InOrder("ledger-anchor", IN_FLIGHT, VerifiedManifest.MAX_BYTES);

    public AnchorBatch(LogClient log) {
        this.log = log;
    }

    /** @param then gets the outcome in its turn, which gives the entry or throws the refusal */
    public void add(PackLocation location, IntactPack pack, Consumer<Supplier<LogWriter.Logged>> then) {
        int weight = Math.max(pack.manifestFile().length, VerifiedManifest.MAX_BYTES / IN_FLIGHT);
        requests.add(weight, () -> Anchoring.anchor(location, pack, log), then);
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
