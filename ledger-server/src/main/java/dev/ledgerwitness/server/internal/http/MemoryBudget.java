package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import dev.ledgerwitness.server.internal.access.Proxies;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;

/**
 * A bound on the bytes that all requests together may hold in memory. A client that already holds some may not go past
 * its share, or one that never reads or finishes could leave nothing for the rest. Thread-safe.
 */
final class MemoryBudget {
    private final long limit;
    private final long share;
    private final Map<InetAddress, Long> perClient = new HashMap<>();
    private long used;

    MemoryBudget(long limit) {
        this.limit = limit;
        share = Math.max(VerifiedManifest.MAX_BYTES, limit / 4);
    }

    synchronized boolean tryTake(InetAddress client, long bytes) {
        InetAddress network = Proxies.network(client);
        long held = perClient.getOrDefault(network, 0L);
        boolean pastShare = held > 0 && held + bytes > share && !client.isLoopbackAddress();
        if (pastShare || used + bytes > limit) {
            return false;
        }
        used += bytes;
        perClient.put(network, held + bytes);
        return true;
    }

    void release(InetAddress client, long bytes) {
        // Most requests held nothing, and never take the lock.
        if (bytes != 0) {
            synchronized (this) {
                used -= bytes;
                perClient.computeIfPresent(
                        Proxies.network(client), (network, held) -> held == bytes ? null : held - bytes);
            }
        }
    }

    synchronized long used() {
        return used;
    }
}
