package dev.ledgerwitness.server.internal.http;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.LongStream;

/** The meters of one route. Their labels are its template and a status that we chose, never the client's text. */
final class RouteMetrics {
    private static final int STATUSES = 600;
    private static final Duration[] BUCKETS = LongStream.of(1, 5, 25, 100, 250, 1000, 5000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private final MeterRegistry registry;
    private final String route;
    private final Timer latency;
    private final AtomicReferenceArray<Counter> replies = new AtomicReferenceArray<>(STATUSES);

    RouteMetrics(MeterRegistry registry, String route) {
        this.registry = registry;
        this.route = route;
        latency = Timer.builder("ledger.http.duration")
                .description("Time from a request's head to its reply")
                .tag("route", route)
                .serviceLevelObjectives(BUCKETS)
                .register(registry);
    }

    void record(int status, long nanos) {
        Counter counter = replies.get(status);
        if (counter == null) {
            counter = Counter.builder("ledger.http.replies")
                    .description("Replies by route and status")
                    .tags("route", route, "status", Integer.toString(status))
                    .register(registry);
            replies.set(status, counter);
        }
        counter.increment();
        latency.record(nanos, TimeUnit.NANOSECONDS);
    }
}
