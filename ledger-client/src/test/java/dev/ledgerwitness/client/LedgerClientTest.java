package dev.ledgerwitness.client;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.Reason;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LedgerClientTest extends PackScene {
    private static final VerifyOptions ACME = VerifyOptions.create().author("acme");

    private LedgerClient.Builder client() {
        return LedgerClient.builder(log.policy(), dir.resolve("replicas")).clock(clock);
    }

    private static void await(BooleanSupplier condition) throws InterruptedException {
        for (int i = 0; i < 3000 && !condition.getAsBoolean(); i++) {
            Thread.sleep(20);
        }
        assertThat(condition.getAsBoolean()).isTrue();
    }

    @Test
    void anchorsAndVerifiesAPackNewerThanItsReplica() {
        try (LedgerClient client = client().build()) {
            assertThat(client.sync()).isEqualTo(1);
            Path pack = sign("p", "k1");
            Leaf leaf = client.anchor(pack);
            Verification result = client.verify(pack, ACME);
            assertThat(result.verdict()).as(result.message()).isEqualTo(Verdict.VERIFIED);
            assertThat(result.anchor()).contains(leaf);
            assertThat(result.author()).contains(acme.id());
            assertThat(result.tier()).contains(Tier.T2);
            assertThat(client.verify(pack, VerifyOptions.create()).code()).contains(Code.NO_SIGNER_NAMED);
            assertThat(client.verify(dir.resolve("nowhere"), ACME).code()).contains(Code.UNREADABLE);
        }
    }

    @Test
    void manyThreadsVerifyWithoutARequest() throws Exception {
        Path pack = anchored("p", "k1");
        log.appendAnchors(5);
        log.resetCounts();
        try (LedgerClient client = client().build()) {
            await(() -> log.requests().stream().anyMatch(request -> request.contains("key-entries")));
            client.sync();
            log.resetCounts();
            List<Verdict> verdicts = IntStream.range(0, 200)
                    .parallel()
                    .mapToObj(i -> client.verify(pack, ACME).verdict())
                    .toList();
            assertThat(verdicts).containsOnly(Verdict.VERIFIED);
            // The first refresh may still be about to pick up the deferred check, on its own thread.
            assertThat(log.requests()).hasSizeLessThan(2).allMatch(request -> request.contains("consistency"));
        }
    }

    @Test
    void learnsOfARevocationInTheBackground() throws Exception {
        Path pack = anchored("p", "k1");
        try (LedgerClient client = client().maxStaleness(Duration.ofSeconds(1)).build()) {
            assertThat(client.verify(pack, ACME).isVerified()).isTrue();
            log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)));
            await(() -> client.verify(pack, ACME).code().equals(Optional.of(Code.KEY_REVOKED)));
        }
    }

    private Path packFromAFork() {
        log.appendAnchors(3);
        Path pack = sign("p", "k1");
        try (FakeLog fork = log.fork(2)) {
            giveProof("p", fork.proof(fork.append(anchorOf("p")).index()));
        }
        return pack;
    }

    @Test
    void findsAForkInTheBackground() throws Exception {
        Path pack = packFromAFork();
        try (LedgerClient client = client().maxStaleness(Duration.ofSeconds(1)).build()) {
            client.sync();
            log.override("/v1/proofs/consistency", 503, "busy");
            assertThat(client.verify(pack, ACME).warnings()).anyMatch(warning -> warning.contains("background"));
            await(() -> log.requests().stream().anyMatch(request -> request.contains("consistency")));
            log.restore("/v1/proofs/consistency");
            Path another = sign("another", "k1");
            await(() -> client.verify(another, ACME).code().equals(Optional.of(Code.LOG_MISBEHAVED)));
        }
    }

    @Test
    void checksAtOnceWhenTheVerdictRestsOnTheAnchorsDate() {
        Path pack = packFromAFork();
        log.append(acme.revoke("k1"));
        try (LedgerClient client = client().build()) {
            assertThat(client.verify(pack, ACME).code()).contains(Code.LOG_MISBEHAVED);
        }
    }

    @Test
    void anOfflineClientAsksOnlyWhenToldTo() {
        Path pack = anchored("p", "k1");
        log.resetCounts();
        try (LedgerClient client = client().offline().build()) {
            assertThat(client.verify(pack, ACME).code()).contains(Code.REPLICA_STALE);
            assertThat(log.requests()).isEmpty();
            client.sync();
            assertThat(client.verify(pack, ACME).isVerified()).isTrue();
        }
    }
}
