package dev.ledgerwitness.client.internal.pack.digest;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Hashes many files at once. */
public final class Hashing {
    /** Less than this is done before threads would have started. */
    private static final long WORTH_THREADS_BYTES = 4 << 20;

    /** Opening a file costs about as much as hashing this much of it. */
    private static final long OPENING_BYTES = 16 << 10;

    private Hashing() {}

    /** Afterwards {@link Content#sha256} answers at once, or else tries again and says why it cannot. */
    public static void onEveryCore(Collection<Content> files, HashProgress progress) {
        // The largest go first, so that no core is left to finish one alone.
        List<Content> unhashed = files.stream()
                .distinct()
                .filter(file -> !file.isHashed())
                .sorted(Comparator.comparingLong(Content::size).reversed())
                .toList();
        long bytes = unhashed.stream().mapToLong(Content::size).sum();
        progress.expect(bytes);
        int threads = Math.min(unhashed.size(), Runtime.getRuntime().availableProcessors());
        if (threads < 2 || bytes + unhashed.size() * OPENING_BYTES < WORTH_THREADS_BYTES) {
            unhashed.forEach(file -> hash(file, progress));
            return;
        }
        ExecutorService pool = Executors.newFixedThreadPool(threads, work -> new Thread(work, "ledger-hashing"));
        try {
            pool.invokeAll(unhashed.stream()
                    .map(file -> Executors.callable(() -> hash(file, progress)))
                    .toList());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new LedgerException(Code.UNREADABLE, "the thread was interrupted while it hashed the files", e);
        } finally {
            pool.shutdownNow();
        }
    }

    private static void hash(Content file, HashProgress progress) {
        try {
            file.sha256(progress);
        } catch (LedgerException e) {
            // The caller meets it again, in its own order, when it asks for this digest.
        }
    }
}
