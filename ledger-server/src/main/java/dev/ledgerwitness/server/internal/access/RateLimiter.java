package dev.ledgerwitness.server.internal.access;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.net.InetAddress;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * A rate for each client, with a burst of one second's worth. It remembers a bounded number of clients, and the busiest
 * are the last to be forgotten. Thread-safe.
 */
public final class RateLimiter {
    static final int MAX_CLIENTS = 20_000;
    private static final long BURST_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** For each client, the moment by which all that it has taken is paid back. */
    private final Cache<InetAddress, AtomicLong> debts = Caffeine.newBuilder()
            .maximumSize(MAX_CLIENTS)
            .executor(Runnable::run)
            .build();

    private final int perSecond;
    private final long costNanos;
    private final LongSupplier nanoTime;

    public RateLimiter(int perSecond, LongSupplier nanoTime) {
        this.perSecond = perSecond;
        this.costNanos = BURST_NANOS / perSecond;
        this.nanoTime = nanoTime;
    }

    /** Counts one request, unless the client has used up its rate. */
    public boolean tryTake(InetAddress client) {
        long now = nanoTime.getAsLong();
        AtomicLong paidBy = debts.get(Proxies.network(client), unknown -> new AtomicLong(now));
        long before =
                paidBy.getAndUpdate(time -> hasRoom(time, now) ? now + Math.max(time - now, 0) + costNanos : time);
        return hasRoom(before, now);
    }

    /** Whether {@link #tryTake} would refuse. Counts nothing. */
    public boolean isSpent(InetAddress client) {
        AtomicLong paidBy = debts.getIfPresent(Proxies.network(client));
        return paidBy != null && !hasRoom(paidBy.get(), nanoTime.getAsLong());
    }

    private boolean hasRoom(long paidBy, long now) {
        return paidBy - now + costNanos <= BURST_NANOS;
    }

    public int perSecond() {
        return perSecond;
    }

    long clientsRemembered() {
        debts.cleanUp();
        return debts.estimatedSize();
    }
}
