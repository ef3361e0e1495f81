package dev.ledgerwitness.server.internal.bucket;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** Passes everything on, for a test to override the part that it breaks. */
public class ForwardingBucket implements Bucket {
    private final Bucket real;

    public ForwardingBucket(Bucket real) {
        this.real = real;
    }

    @Override
    public String name() {
        return real.name();
    }

    @Override
    public Optional<StoredObject> get(String key) {
        return real.get(key);
    }

    @Override
    public Optional<Condition.Version> put(String key, byte[] bytes, Headers headers, Condition condition) {
        return real.put(key, bytes, headers, condition);
    }

    @Override
    public void delete(String key) {
        real.delete(key);
    }

    @Override
    public List<String> firstKeys() {
        return real.firstKeys();
    }

    @Override
    public Optional<Instant> now() {
        return real.now();
    }

    @Override
    public void close() {
        real.close();
    }
}
