package dev.ledgerwitness.client.internal.bench;

import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;

/** What one run saw. Latencies are those of the requests that got a receipt. */
public final class Measurement {
    private final long[] sortedNanos;
    private final Duration elapsed;
    private final Map<Integer, Long> shed;
    private final int verified;

    Measurement(LongStream nanos, Duration elapsed, Map<Integer, Long> shed, int verified) {
        this.sortedNanos = nanos.sorted().toArray();
        this.elapsed = elapsed;
        this.shed = new TreeMap<>(shed);
        this.verified = verified;
    }

    public int anchored() {
        return sortedNanos.length;
    }

    public Duration elapsed() {
        return elapsed;
    }

    public long perSecond() {
        return Math.round(anchored() * 1e9 / elapsed.toNanos());
    }

    /** The least latency that {@code percent} of the receipts met. */
    public Duration latency(int percent) {
        return Duration.ofNanos(sortedNanos[(int) (((long) anchored() * percent + 99) / 100) - 1]);
    }

    /** How often the log answered "retry later", by HTTP status. */
    public Map<Integer, Long> shed() {
        return Collections.unmodifiableMap(shed);
    }

    /** How many receipts were checked against the log's policy and their manifests. */
    public int verified() {
        return verified;
    }
}
