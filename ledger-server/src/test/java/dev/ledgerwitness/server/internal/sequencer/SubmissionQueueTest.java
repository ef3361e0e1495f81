package dev.ledgerwitness.server.internal.sequencer;

import static dev.ledgerwitness.server.internal.log.Logs.anchor;
import static dev.ledgerwitness.server.internal.log.Logs.revocation;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.entry.Reason;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

class SubmissionQueueTest {
    @Test
    void aStatementGoesAheadOfEveryWaitingAnchor() throws InterruptedException {
        SubmissionQueue inbox = new SubmissionQueue();
        for (int i = 0; i < 5000; i++) {
            inbox.offer(new Submission(anchor(i), true, new CompletableFuture<>()));
        }
        Submission revocation = new Submission(revocation(1, 0, Reason.COMPROMISED), false, new CompletableFuture<>());
        inbox.offer(revocation);

        assertThat(inbox.take(Duration.ZERO, true)).startsWith(revocation).hasSize(2048);
    }
}
