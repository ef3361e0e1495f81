package dev.ledgerwitness.server.internal.bucket;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.util.Optional;
import java.util.UUID;
import org.slf4j.LoggerFactory;

/** Finds out whether a store really refuses the writes that fence off a second writer. Some accept them silently. */
public final class StoreProbe {
    /** Where the scratch objects go. */
    public static final String FOLDER = "probe/";

    private final Bucket bucket;
    private final String store;
    private final String key;

    private StoreProbe(Bucket bucket, String store, String key) {
        this.bucket = bucket;
        this.store = store;
        this.key = key;
    }

    /** @param store names it in the refusal */
    public static void run(Bucket bucket, String store) {
        StoreProbe probe = new StoreProbe(bucket, store, FOLDER + UUID.randomUUID());
        try {
            probe.check();
        } finally {
            probe.cleanUp();
        }
    }

    private void check() {
        Bucket.Condition first = write("first", Bucket.Condition.ABSENT)
                .orElseThrow(() -> unfit("refused `If-None-Match: *` for a key that was free"));
        if (write("second", Bucket.Condition.ABSENT).isPresent()) {
            throw unfit("ignores `If-None-Match: *`, and let a second writer overwrite the first");
        }
        requireHolds("first");
        if (write("third", first).isEmpty()) {
            throw unfit("refused an `If-Match` that named the current version");
        }
        if (write("fourth", first).isPresent()) {
            throw unfit("ignores `If-Match`, and let a writer overwrite a version that it had not seen");
        }
        requireHolds("third");
    }

    /** This also finds out if the store hung up after a refusal, as MinIO does: the JDK repeats a read, but no write. */
    private void requireHolds(String text) {
        if (!bucket.get(key).map(read -> new String(read.bytes(), UTF_8)).equals(Optional.of(text))) {
            throw unfit("did not give back the last write that it acknowledged");
        }
    }

    private Optional<Bucket.Condition.Version> write(String text, Bucket.Condition condition) {
        return bucket.put(key, text.getBytes(UTF_8), Bucket.Headers.PRIVATE, condition);
    }

    private LedgerException unfit(String fault) {
        return new LedgerException(
                Code.BAD_USAGE,
                store + " " + fault + ", so two nodes could fork the log in " + bucket.name()
                        + "; use a store with conditional writes, such as AWS S3, MinIO or Ceph");
    }

    private void cleanUp() {
        try {
            bucket.delete(key);
        } catch (BucketException e) {
            LoggerFactory.getLogger(StoreProbe.class).debug("A scratch object stays behind: {}", e.getMessage());
        }
    }
}
