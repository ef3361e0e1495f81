package dev.ledgerwitness.server.internal.bucket;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.log.monitor.Condition;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.server.internal.log.Logs;
import java.time.Instant;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class StoreProbeTest {
    private final MemoryBucket bucket = new MemoryBucket(Instant::now);

    private Bucket ignoring(Class<? extends Bucket.Condition> kind) {
        return new ForwardingBucket(bucket) {
            @Override
            public Optional<Condition.Version> put(String key, byte[] bytes, Headers headers, Condition condition) {
                return super.put(key, bytes, headers, kind.isInstance(condition) ? Condition.NONE : condition);
            }
        };
    }

    @Test
    void passesAStoreThatHonoursBothHeadersAndNamesTheOneThatAnotherIgnores() {
        StoreProbe.run(bucket, "the store");
        Logs.assertFails(
                Code.BAD_USAGE,
                "the store ignores `If-None-Match: *`",
                () -> StoreProbe.run(ignoring(Bucket.Condition.Absent.class), "the store"));
        Logs.assertFails(
                Code.BAD_USAGE,
                "the store ignores `If-Match`",
                () -> StoreProbe.run(ignoring(Bucket.Condition.Version.class), "the store"));

        assertThat(bucket.objects).isEmpty();
    }
}
