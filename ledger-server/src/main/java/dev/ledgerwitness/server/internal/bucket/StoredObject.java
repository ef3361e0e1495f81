package dev.ledgerwitness.server.internal.bucket;

import java.time.Instant;

/** An object as one read found it. Its bytes belong to the reader. */
public final class StoredObject {
    private final byte[] bytes;
    private final Bucket.Condition.Version version;
    private final Instant modified;

    public StoredObject(byte[] bytes, Bucket.Condition.Version version, Instant modified) {
        this.bytes = bytes;
        this.version = version;
        this.modified = modified;
    }

    public byte[] bytes() {
        return bytes;
    }

    public Bucket.Condition.Version version() {
        return version;
    }

    /** By the store's clock, in whole seconds. */
    public Instant modified() {
        return modified;
    }
}
