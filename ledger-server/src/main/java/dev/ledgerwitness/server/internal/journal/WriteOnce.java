package dev.ledgerwitness.server.internal.journal;

import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.BucketException;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** Writes to keys that only the first writer gets, and finds out who that was. */
public record WriteOnce(Bucket bucket, Machine machine, Duration patience) {
    private static final Duration FIRST_RETRY = Duration.ofMillis(20);
    private static final Duration LAST_RETRY = Duration.ofMillis(500);

    /**
     * Returns true once these very bytes are known to be at the key, and false once others are. No reply but a plain
     * success settles that: even a refusal may answer the second copy of a request whose first copy won.
     *
     * @throws BucketException if neither is known in time. The bytes may then land at any time
     */
    public boolean put(String key, byte[] bytes, Bucket.Headers headers) {
        long began = machine.nanos();
        BucketException unclear = null;
        for (Duration pause = FIRST_RETRY; ; pause = Collections.min(List.of(pause.multipliedBy(2), LAST_RETRY))) {
            try {
                if (bucket.put(key, bytes, headers, Bucket.Condition.ABSENT).isPresent()) {
                    return true;
                }
            } catch (BucketException e) {
                unclear = e;
            }
            try {
                Optional<StoredObject> there = bucket.get(key);
                if (there.isPresent()) {
                    return Arrays.equals(there.get().bytes(), bytes);
                }
            } catch (BucketException e) {
                unclear = unclear == null ? e : unclear;
            }
            // An empty place proves nothing, as the request may still be on its way. So the same bytes go again.
            if (machine.hasPassed(patience, began)) {
                throw unclear != null
                        ? unclear
                        : new BucketException(bucket.name() + "/" + key + " is refused as taken, but reads as absent");
            }
            machine.sleep().accept(pause);
        }
    }
}
