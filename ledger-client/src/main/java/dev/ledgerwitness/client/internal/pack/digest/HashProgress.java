package dev.ledgerwitness.client.internal.pack.digest;

/** Hears how far hashing has got. Several threads may call it at once. */
public interface HashProgress {
    HashProgress NONE = new HashProgress() {
        @Override
        public void expect(long bytes) {}

        @Override
        public void advance(long bytes) {}
    };

    /** Adds to the work that lies ahead. */
    void expect(long bytes);

    void advance(long bytes);
}
