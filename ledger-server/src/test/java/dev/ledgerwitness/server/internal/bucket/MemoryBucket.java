package dev.ledgerwitness.server.internal.bucket;

import dev.ledgerwitness.client.internal.log.monitor.Condition;
import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;

/** A store that does exactly what the protocol asks of one. Tests wrap it to make it slow, flaky or wrong. */
public class MemoryBucket implements Bucket {
    public final NavigableMap<String, StoredObject> objects = new TreeMap<>();
    private final Supplier<Instant> clock;
    private long versions;

    /** How many reads it has answered. */
    public long reads;

    public MemoryBucket(Supplier<Instant> clock) {
        this.clock = clock;
    }

    @Override
    public String name() {
        return "s3://memory/log";
    }

    @Override
    public Optional<StoredObject> get(String key) {
        reads++;
        return Optional.ofNullable(objects.get(key));
    }

    @Override
    public Optional<Condition.Version> put(String key, byte[] bytes, Headers headers, Condition condition) {
        if (!condition.equals(Condition.NONE)
                && !condition.equals(Condition.unchanged(Optional.ofNullable(objects.get(key))))) {
            return Optional.empty();
        }
        Condition.Version version = new Condition.Version("v" + ++versions);
        objects.put(key, new StoredObject(bytes, version, clock.get()));
        return Optional.of(version);
    }

    @Override
    public void delete(String key) {
        objects.remove(key);
    }

    @Override
    public List<String> firstKeys() {
        return List.copyOf(objects.keySet());
    }

    @Override
    public Optional<Instant> now() {
        return Optional.of(clock.get());
    }

    @Override
    public void close() {}
}
