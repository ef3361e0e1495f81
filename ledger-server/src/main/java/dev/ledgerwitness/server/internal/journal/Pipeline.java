package dev.ledgerwitness.server.internal.journal;

import dev.ledgerwitness.client.internal.base.InOrder;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Keeps several bucket requests in flight, and hands on their results in order, on the caller's thread. */
public final class Pipeline<T> {
    /** How many may be in flight. */
    public static final int WIDTH = 16;

    private final InOrder inFlight;
    private final Consumer<T> results;

    public Pipeline(Executor executor, Consumer<T> results) {
        this.inFlight = InOrder.on(executor, WIDTH);
        this.results = results;
    }

    /** Fails as an earlier request did. The others then run on unheeded. */
    public void add(Supplier<T> request) {
        inFlight.add(1, request, result -> results.accept(result.get()));
    }

    public void finish() {
        inFlight.drain();
    }
}
