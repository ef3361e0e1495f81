package dev.ledgerwitness.server.internal.http;

import java.util.concurrent.atomic.AtomicLong;

/** A bound on the bytes that all requests together may hold in memory. Thread-safe. */
final class Budget {
    private final long limit;
    private final AtomicLong used = new AtomicLong();

    Budget(long limit) {
        this.limit = limit;
    }

    boolean tryTake(long bytes) {
        return used.getAndUpdate(before -> before + bytes <= limit ? before + bytes : before) + bytes <= limit;
    }

    void release(long bytes) {
        if (bytes != 0) {
            used.addAndGet(-bytes);
        }
    }

    long used() {
        return used.get();
    }
}
