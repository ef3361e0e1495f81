package dev.ledgerwitness.server.internal.journal;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Keeps several bucket requests in flight, and hands on their results in order, on the caller's thread. */
public final class Pipeline<T> {
    /** How many may be in flight. */
    public static final int WIDTH = 16;

    private final Deque<CompletableFuture<T>> inFlight = new ArrayDeque<>();
    private final Executor executor;
    private final Consumer<T> results;

    public Pipeline(Executor executor, Consumer<T> results) {
        this.executor = executor;
        this.results = results;
    }

    /** Fails as an earlier request did. The others then run on unheeded. */
    public void add(Supplier<T> request) {
        if (inFlight.size() == WIDTH) {
            takeOldest();
        }
        inFlight.add(CompletableFuture.supplyAsync(request, executor));
    }

    public void finish() {
        while (!inFlight.isEmpty()) {
            takeOldest();
        }
    }

    private void takeOldest() {
        try {
            results.accept(inFlight.remove().join());
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }
}
