package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.await;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.entry.AuthorId;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A commit that falls between two reads of the store must not look like damage. */
class ReadsDuringCommitsTest {
    private static final int AUTHORS = 200;

    @Test
    void askingForAnAuthorWhileItIsPinnedDoesNotStopTheLog(@TempDir Path data) {
        try (Ledger log = Logs.open(data, new TwoClocks(Logs.START))) {
            AtomicLong next = new AtomicLong(1);
            CompletableFuture<Void> reader = CompletableFuture.runAsync(() -> {
                for (long id = next.get(); id <= AUTHORS; id = next.get()) {
                    log.view().registry().author(new AuthorId(id));
                }
            });
            try {
                for (; next.get() <= AUTHORS; next.incrementAndGet()) {
                    await(log.submit(Logs.pin(next.get())));
                }
            } finally {
                next.set(Long.MAX_VALUE);
                reader.join();
            }

            assertThat(log.whyNotReady()).isEmpty();
        }
    }
}
