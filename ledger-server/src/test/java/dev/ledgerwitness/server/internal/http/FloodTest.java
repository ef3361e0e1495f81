package dev.ledgerwitness.server.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FloodTest {
    private static final int SENDERS = 16;

    @Test
    void aRevocationIsLoggedWhileAnchorsOverflowTheirQueueAndEndsThem(@TempDir Path data) {
        ExecutorService senders = Executors.newFixedThreadPool(SENDERS);
        try (TestServer server = TestServer.start(data, "limits.anchor_queue=1", "limits.writes_per_second=1000000")) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            Set<Long> anchored = ConcurrentHashMap.newKeySet();
            AtomicInteger overflows = new AtomicInteger();
            List<CompletableFuture<Answered>> lastReplies = IntStream.range(0, SENDERS)
                    .mapToObj(sender ->
                            CompletableFuture.supplyAsync(() -> flood(server, author, anchored, overflows), senders))
                    .toList();
            ServerHandle.await("the queue to overflow", () -> overflows.get() > 0 && anchored.size() > SENDERS);

            long revokedAt = server.post("/v1/statements", author.revocation())
                    .expect(201)
                    .json()
                    .natural("index");
            lastReplies.forEach(reply -> reply.join().expectProblem(403, "key_revoked", "revoked"));
            assertThat(anchored)
                    .containsExactlyInAnyOrderElementsOf(
                            LongStream.range(1, revokedAt).boxed().toList());
            assertThat(server.size()).isEqualTo(revokedAt + 1);
        } finally {
            senders.shutdownNow();
        }
    }

    /** Anchors until it is refused for good, and returns that reply. */
    private static Answered flood(TestServer server, TestAuthor author, Set<Long> anchored, AtomicInteger overflows) {
        while (true) {
            Answered reply =
                    server.post("/v1/anchors", author.manifest(UUID.randomUUID().toString()));
            if (reply.status() == 201) {
                anchored.add(reply.json().natural("index"));
            } else if (reply.status() == 503) {
                reply.expectProblem(503, "overloaded", "anchors");
                overflows.incrementAndGet();
            } else {
                return reply;
            }
        }
    }
}
