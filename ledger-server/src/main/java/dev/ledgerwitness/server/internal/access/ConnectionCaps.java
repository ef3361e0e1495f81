package dev.ledgerwitness.server.internal.access;

import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Bounds open connections, in all and for each client. Thread-safe. */
public final class ConnectionCaps {
    private final int most;
    private final int mostPerClient;
    private final Proxies proxies;
    private final Map<InetAddress, Integer> perClient = new HashMap<>();
    private final Set<InetAddress> nodes = ConcurrentHashMap.newKeySet();
    private int open;

    public ConnectionCaps(int most, int mostPerClient, Proxies proxies) {
        this.most = most;
        this.mostPerClient = mostPerClient;
        this.proxies = proxies;
    }

    /** Counts a connection if there is room. A proxy, or this machine, speaks for many and has no cap of its own. */
    public synchronized boolean tryOpen(InetAddress peer) {
        InetAddress client = Proxies.network(peer);
        boolean exempt = peer.isLoopbackAddress() || proxies.trusts(peer) || nodes.contains(peer);
        if (open >= most || (!exempt && perClient.getOrDefault(client, 0) >= mostPerClient)) {
            return false;
        }
        open++;
        perClient.merge(client, 1, Integer::sum);
        return true;
    }

    /** Lifts the cap for an address that has shown the cluster's secret, since a node speaks for many too. */
    public void exempt(InetAddress node) {
        nodes.add(node);
    }

    public synchronized void closed(InetAddress peer) {
        open--;
        perClient.computeIfPresent(Proxies.network(peer), (client, count) -> count == 1 ? null : count - 1);
    }

    public synchronized int open() {
        return open;
    }
}
