package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import dev.ledgerwitness.server.internal.access.Proxies;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Checks keyless manifests. A Sigstore bundle costs as much as dozens of Ed25519 signatures, and anyone may send one, so
 * they have one thread and a bounded queue of their own, of which one address can fill only a part.
 */
final class KeylessChecker implements AutoCloseable {
    static final int MOST_FOR_AN_ADDRESS = 32;

    /** A larger one is for the pool of large manifests, whose size is what keeps their parsing within the heap. */
    static final int MOST_BYTES_ON_OWN_THREAD = 256 << 10;

    private static final String WHAT = "keyless manifests";
    private static final int QUEUE = 256;

    private final Optional<SigstoreTrust> trust;
    private final WorkerPool large;
    private final WorkerPool worker = new WorkerPool(WHAT, 1, QUEUE);
    private final Map<InetAddress, Integer> waiting = new HashMap<>();

    KeylessChecker(Optional<SigstoreTrust> trust, WorkerPool large) {
        this.trust = trust;
        this.large = large;
    }

    CompletableFuture<ManifestChecker.Checked> check(InetAddress client, byte[] manifest) {
        SigstoreTrust root = trust.orElseThrow(
                () -> new LedgerException(
                        Code.TRUSTED_ROOT_NEEDED,
                        "this log takes no keyless packs, since it has no Sigstore trusted root; ask its operator to set sigstore.trusted_root"));
        InetAddress network = Proxies.network(client);
        WorkerPool pool = manifest.length > MOST_BYTES_ON_OWN_THREAD ? large : worker;
        enter(network);
        try {
            return pool.submit(() -> ManifestChecker.Checked.of(VerifiedManifest.verifyAnyKind(manifest, root)))
                    .whenComplete((checked, failure) -> leave(network));
        } catch (Problem full) {
            leave(network);
            throw full;
        }
    }

    private synchronized void enter(InetAddress network) {
        if (waiting.getOrDefault(network, 0) >= MOST_FOR_AN_ADDRESS) {
            throw Problem.overloaded(WHAT + " from this address");
        }
        waiting.merge(network, 1, Integer::sum);
    }

    private synchronized void leave(InetAddress network) {
        waiting.computeIfPresent(network, (address, count) -> count == 1 ? null : count - 1);
    }

    @Override
    public void close() {
        worker.close();
    }
}
