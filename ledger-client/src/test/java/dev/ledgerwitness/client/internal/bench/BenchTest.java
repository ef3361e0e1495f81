package dev.ledgerwitness.client.internal.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.cli.bench.BenchCommand;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BenchTest {
    private final FakeLog log = new FakeLog("example.test/scratch", Clock.systemUTC());

    @TempDir
    Path directory;

    @AfterEach
    void stop() {
        log.close();
    }

    private TestCli cli() {
        return new TestCli(directory).with(BenchCommand.class);
    }

    private String bench(String options) {
        return "bench --log " + log.url() + " --keys 2 " + options;
    }

    @Test
    void manifestsAreDistinctValidAndTheSizeOfAnAssayManifest() {
        Manifests manifests = new Manifests(BenchAuthor.generate(3), 12);
        List<Anchor> anchors = IntStream.range(0, 12)
                .mapToObj(
                        serial -> VerifiedManifest.verify(manifests.get(serial)).anchor())
                .toList();
        assertThat(anchors).extracting(Anchor::packRoot).doesNotHaveDuplicates();
        assertThat(anchors.stream().map(Anchor::signerKey).distinct()).hasSize(3);
        assertThat(manifests.get(0).length).isBetween(2762, 2900);
    }

    @Test
    void percentilesAreByNearestRank() {
        Measurement result = new Measurement(LongStream.of(30, 10, 20), Duration.ofMillis(500), Map.of(), 0);
        assertThat(Stream.of(1, 50, 67, 100)
                        .map(percent -> result.latency(percent).toNanos()))
                .containsExactly(10L, 20L, 30L, 30L);
        assertThat(result.perSecond()).isEqualTo(6);
    }

    @Test
    void anchorsTheCountAndVerifiesReceipts() {
        JsonObject report = cli().ok(bench("--count 9 --connections 3 --json")).json();
        assertThat(log.size()).isEqualTo(2 + 9);
        assertThat(report.natural("anchored")).isEqualTo(9);
        assertThat(report.natural("receipts_verified")).isEqualTo(9);
        assertThat(report.object("latency_us").members()).containsOnlyKeys("p50", "p90", "p99", "max");
    }

    @Test
    void stopsWhenTheTimeIsUp() {
        new ScratchLog(URI.create(log.url()), Optional.empty(), Http.DEFAULT)
                .anchor(new Manifests(BenchAuthor.generate(1), 5), 1, Duration.ZERO);
        assertThat(log.size()).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "example.test/log",
                "scratch",
                "scratch.mit.test/log",
                "example.test/scratch/log",
                "example.test/scratchpad"
            })
    void writesNothingToAnyOtherLog(String origin) {
        try (FakeLog real = new FakeLog(origin, Clock.systemUTC())) {
            assertThat(cli().fails(2, "bad_usage", "bench --log " + real.url()).err())
                    .contains("is not a scratch log");
            assertThat(real.requests()).containsExactly("/v1/policy");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"--count 0", "--count 1000001", "--connections 1025", "--duration 2h", "--duration 0"})
    void refusesAnUnboundedRun(String option) {
        assertThat(cli().fails(2, "bad_usage", bench(option)).err()).contains("must be from 1");
        assertThat(log.requests()).isEmpty();
    }

    @Test
    void rejectsTheReceiptOfAnotherEntry() {
        log.override("/v1/anchors", reply -> new FakeLog.Reply(201, log.proof(0).text()));
        assertThat(cli().fails(1, "bad_proof", bench("--count 2")).err()).contains("receipt of another entry");
    }

    @Test
    void countsShedRequestsApart() {
        AtomicInteger seen = new AtomicInteger();
        log.override("/v1/anchors", reply -> seen.incrementAndGet() % 2 == 0 ? problem(429, "rate_limited") : reply);
        assertThat(cli().ok(bench("--count 6")).text()).contains("3 of 6", "3 with HTTP 429", "--token-file lifts it");
    }

    @Test
    void failsIfEveryRequestIsShed() {
        log.override("/v1/anchors", reply -> problem(503, "overloaded"));
        assertThat(cli().fails(3, "overloaded", bench("--count 2")).err()).contains("no receipt at all");
    }

    @Test
    void stopsAtTheFirstRefusal() {
        log.override("/v1/anchors", reply -> problem(403, "key_revoked"));
        assertThat(cli().fails(3, "log_unreachable", bench("--count 20 --connections 1"))
                        .err())
                .contains("HTTP 403", "key_revoked");
        assertThat(log.requests()).containsOnlyOnce("/v1/anchors");
    }

    private static FakeLog.Reply problem(int status, String code) {
        return new FakeLog.Reply(
                status,
                new JsonObject()
                        .put("code", code)
                        .put("status", status)
                        .put("detail", "no")
                        .compact());
    }
}
