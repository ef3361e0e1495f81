package dev.ledgerwitness.server.internal.log;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.sequencer.SequencedLeaf;
import dev.ledgerwitness.server.internal.sequencer.Submission;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;

/** Bounds and counts one kind of submission, from its arrival to its answer. */
final class SubmissionLimit {
    private final Map<List<String>, Counter> counters = new ConcurrentHashMap<>();
    private final String name;
    private final int capacity;
    private final AtomicInteger waiting = new AtomicInteger();
    private final MeterRegistry metrics;

    SubmissionLimit(String name, int capacity, MeterRegistry metrics) {
        this.name = name;
        this.capacity = capacity;
        this.metrics = metrics;
        Gauge.builder("ledger.queue.depth", waiting::get)
                .description("Submissions that wait for an answer")
                .tag("queue", name)
                .register(metrics);
    }

    /**
     * The future that the caller gets is its own: cancelling it frees no place and touches no other submitter.
     *
     * @param urgent lets the submission in even if there is no room
     */
    CompletableFuture<Receipt> enter(
            Submission submission,
            boolean urgent,
            Consumer<Submission> next,
            Function<SequencedLeaf, Receipt> receipt) {
        String type = submission.entry().type();
        int bound = urgent ? Integer.MAX_VALUE : capacity;
        if (waiting.getAndUpdate(count -> count < bound ? count + 1 : count) >= bound) {
            count(type, Code.OVERLOADED.wireName());
            return CompletableFuture.failedFuture(
                    new LedgerException(Code.OVERLOADED, "the log's queue of " + name + " is full; try again shortly"));
        }
        CompletableFuture<Receipt> answer = submission
                .outcome()
                .whenComplete((placed, failure) -> {
                    waiting.decrementAndGet();
                    count(type, failure == null ? (placed.isNew() ? "new" : "duplicate") : codeOf(failure));
                })
                .thenApply(receipt);
        next.accept(submission);
        return answer;
    }

    private static String codeOf(Throwable failure) {
        return failure instanceof LedgerException known ? known.code().wireName() : "error";
    }

    private void count(String type, String outcome) {
        counters.computeIfAbsent(
                        List.of(type, outcome),
                        key -> Counter.builder("ledger.appends")
                                .description("Submissions by their answer")
                                .tags("type", type, "outcome", outcome)
                                .register(metrics))
                .increment();
    }
}
