package dev.ledgerwitness.server.internal.bucket;

import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The objects under one prefix of a store that reads back whatever it has acknowledged. Thread-safe.
 *
 * <p>Each call makes one request, and fails with a {@link BucketException}. A write that fails may have landed, or may
 * still land at any later time.
 */
public interface Bucket extends AutoCloseable {
    /** What must be at a key for a write to take place. */
    sealed interface Condition {
        Condition NONE = new Anything();
        Condition ABSENT = new Absent();

        /** No condition. */
        record Anything() implements Condition {}

        /** {@code If-None-Match: *}. */
        record Absent() implements Condition {}

        /** {@code If-Match}. */
        record Version(String tag) implements Condition {}

        /** That the key still holds what a read found there. */
        static Condition unchanged(Optional<StoredObject> read) {
            return read.<Condition>map(StoredObject::version).orElse(ABSENT);
        }
    }

    /** The headers with which a web server or a CDN hands an object out. */
    record Headers(String contentType, String cacheControl) {
        public static final Headers PRIVATE = new Headers("application/octet-stream", "no-store");
    }

    /** Fit for a message, such as {@code s3://logs/acme}. */
    String name();

    Optional<StoredObject> get(String key);

    /**
     * Returns the new version, or nothing if the store says that the condition does not hold. Even then the bytes may
     * be there, since a request can be sent twice on its way.
     */
    Optional<Condition.Version> put(String key, byte[] bytes, Headers headers, Condition condition);

    void delete(String key);

    /** The first thousand keys or so. */
    List<String> firstKeys();

    /** The store's own time, going by the {@code Date} of its latest reply. It makes no request. */
    Optional<Instant> now();

    @Override
    void close();
}
