package dev.ledgerwitness.client.internal.sign;

import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Anchors many packs with several requests in flight, so that a distant log costs few round trips. Outcomes come in the
 * packs' order, on the caller's thread. While the oldest request waits, as when the log asks for a pause, no other starts.
 */
public final class AnchorBatch implements AutoCloseable {
    /** As many as a log lets one address have waiting, if they are keyless. */
    public static final int IN_FLIGHT = 32;

    /** Manifests in flight are held in memory, here and by the log. */
    private static final long BYTES_IN_FLIGHT = VerifiedManifest.MAX_BYTES;

    private record Pending(CompletableFuture<LogWriter.Logged> outcome, int bytes, Consumer<Supplier<LogWriter.Logged>> then) {}

    private final LogClient log;
    private final Queue<Pending> window = new ArrayDeque<>();
    private final ExecutorService threads = Executors.newCachedThreadPool(task -> new Thread(task, "ledger-anchor"));
    private long bytes;

    public AnchorBatch(LogClient log) {
        this.log = log;
    }

    /** @param then gets the outcome in its turn, which gives the entry or throws the {@link LedgerException} */
    public void add(PackLocation location, IntactPack pack, Consumer<Supplier<LogWriter.Logged>> then) {
        int size = pack.manifestFile().length;
        while (window.size() >= IN_FLIGHT || (!window.isEmpty() && bytes + size > BYTES_IN_FLIGHT)) {
            finishOldest();
        }
        bytes += size;
        window.add(new Pending(CompletableFuture.supplyAsync(() -> Anchoring.anchor(location, pack, log), threads), size, then));
    }

    /** Hands over the outcome of every pack so far. */
    public void drain() {
        while (!window.isEmpty()) {
            finishOldest();
        }
    }

    private void finishOldest() {
        Pending oldest = window.remove();
        bytes -= oldest.bytes();
        oldest.then().accept(() -> {
            try {
                return oldest.outcome().join();
            } catch (CompletionException e) {
                throw e.getCause() instanceof LedgerException refusal ? refusal : e;
            }
        });
    }

    @Override
    public void close() {
        threads.shutdown();
    }
}
