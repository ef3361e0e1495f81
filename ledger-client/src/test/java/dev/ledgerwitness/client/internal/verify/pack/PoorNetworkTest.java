package dev.ledgerwitness.client.internal.verify.pack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.client.internal.sign.AnchorBatch;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestCli;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The commands behind a gateway that stumbles, and before a log that is silent or out of reach. */
class PoorNetworkTest extends PackScene {
    private void failOnce(String path, int status) {
        AtomicBoolean failed = new AtomicBoolean();
        log.override(path, reply -> failed.getAndSet(true) ? reply : new FakeLog.Reply(status, "<html>Gateway</html>"));
    }

    /** Until the log is closed, it takes requests for this path and says nothing. */
    private void silence(String path) {
        log.override(path, PoorNetworkTest::withheld);
        log.resetCounts();
    }

    private static FakeLog.Reply withheld(FakeLog.Reply reply) {
        try {
            new CountDownLatch(1).await();
        } catch (InterruptedException closed) {
            Thread.currentThread().interrupt();
        }
        return reply;
    }

    private List<String> morePacksThanGoOutTogether() {
        List<String> packs = IntStream.range(0, AnchorBatch.IN_FLIGHT + 5)
                .mapToObj(i -> "p" + i)
                .toList();
        packs.forEach(pack -> sign(pack, "k1"));
        return packs;
    }

    private long requestsFor(String path) {
        return log.requests().stream()
                .filter(request -> request.startsWith(path))
                .count();
    }

    @Test
    void oneBadAnswerToAWriteOrAReadIsOvercome() {
        sign("dist", "k1");
        failOnce("/v1/anchors", 502);
        cli.ok("anchor dist");
        assertThat(log.size()).isEqualTo(2);

        failOnce("/checkpoint", 503);
        failOnce("/v1/key-entries", 504);
        assertThat(warnings(verified("dist --author acme"))).isEmpty();

        failOnce("/tile/entries/000.p/2", 503);
        cli.ok("monitor --once");
    }

    @Test
    void aReplyThatIsCutOffIsAskedForAgainAndOnlyThreeTimes() throws IOException {
        AtomicInteger connections = new AtomicInteger();
        try (ServerSocket server = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"))) {
            new Thread(() -> {
                        while (!server.isClosed()) {
                            try (Socket socket = server.accept()) {
                                connections.incrementAndGet();
                                new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
                                        .lines()
                                        .takeWhile(line -> !line.isEmpty())
                                        .forEach(line -> {});
                                socket.getOutputStream()
                                        .write("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nabc".getBytes(UTF_8));
                            } catch (IOException closed) {
                                return;
                            }
                        }
                    })
                    .start();
            cli.fails(3, "log_unreachable", "sync --log http://127.0.0.1:" + server.getLocalPort());
        }
        assertThat(connections).hasValue(3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"<html>Too Large</html>", "{\"code\":\"EntityTooLarge\"}", ""})
    void aGatewaysLimitIsTooLarge(String body) {
        sign("dist", "k1");
        log.override("/v1/anchors", 413, body);

        assertThat(cli.fails(2, "too_large", "anchor dist").err()).contains("allow 8 MiB");
        assertThat(requestsFor("/v1/anchors")).isEqualTo(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/checkpoint", "/v1/anchors"})
    void aSilentLogIsWaitedForOnce(String path) {
        List.of("a", "b", "c").forEach(pack -> sign(pack, "k1"));
        silence(path);

        cli.env("LEDGER_TIMEOUT", "3s").fails(3, "no whole reply came within", "verify a b c --author acme");

        assertThat(requestsFor(path)).isEqualTo(1);
    }

    @Test
    void aSilentLogGetsNoMorePacksThanGoOutTogether() {
        List<String> packs = morePacksThanGoOutTogether();
        silence("/v1/anchors");

        cli.env("LEDGER_TIMEOUT", "3s").fails(3, "no whole reply came within", "anchor " + String.join(" ", packs));

        assertThat(requestsFor("/v1/anchors")).isBetween(1L, (long) AnchorBatch.IN_FLIGHT);
    }

    @Test
    void aPackThatAGatewayLeftWaitingIsSentAgainIfOthersGotThrough() {
        List.of("a", "b", "c").forEach(pack -> sign(pack, "k1"));
        AtomicBoolean held = new AtomicBoolean();
        log.override("/v1/anchors", reply -> held.getAndSet(true) ? reply : withheld(reply));

        cli.env("LEDGER_TIMEOUT", "3s").ok("anchor a b c");

        assertThat(requestsFor("/v1/anchors")).isEqualTo(4);
    }

    @Test
    void everyPackPassesAGatewayThatAllowsOneSlowRequestAtATime() {
        List<String> packs = morePacksThanGoOutTogether();
        // The first wave uses up its tries. Of what follows, the second request is slow, and any beside it is refused.
        AtomicInteger untilOpen = new AtomicInteger(3 * AnchorBatch.IN_FLIGHT);
        Semaphore gateway = new Semaphore(1);
        AtomicInteger passed = new AtomicInteger();
        AtomicInteger crowded = new AtomicInteger();
        log.override("/v1/anchors", reply -> {
            if (untilOpen.getAndDecrement() > 0) {
                return new FakeLog.Reply(429, "");
            } else if (!gateway.tryAcquire()) {
                crowded.incrementAndGet();
                return new FakeLog.Reply(429, "");
            }
            LockSupport.parkNanos(passed.incrementAndGet() == 2 ? 500_000_000 : 0);
            gateway.release();
            return reply;
        });

        cli.ok("anchor " + String.join(" ", packs));

        assertThat(crowded).hasValue(0);
    }

    @ParameterizedTest
    @ValueSource(ints = {404, 429, 503})
    void packsAreNotSentAgainAfterALastingRefusalOrACallForALongPause(int status) {
        List.of("a", "b").forEach(pack -> sign(pack, "k1"));
        log.override("/v1/anchors", reply -> new FakeLog.Reply(status, "<html>No</html>").with("Retry-After", "60"));

        cli.fails(3, "answered HTTP " + status, "anchor a b");

        assertThat(requestsFor("/v1/anchors")).isEqualTo(2);
    }

    @ParameterizedTest
    @CsvSource({"408, request_timeout", "429, TooManyRequests", "500, internal_error"})
    void aPassingFailureWithAnUnknownCodeIsAnOutage(int status, String code) {
        sign("dist", "k1");
        log.override("/v1/anchors", status, "{\"code\":\"" + code + "\",\"detail\":\"the reason\"}");

        assertThat(cli.fails(3, "log_unreachable", "anchor dist").err()).contains("HTTP " + status + ": the reason");
    }

    @Test
    void aLongLivedClientWaitsOnceAndRecoversWithTheNextSync() {
        Http http = Http.DEFAULT.within(Duration.ofSeconds(3), Duration.ofSeconds(3));
        try (LogClient client = new LogClient(log.policy(), dir, Optional.empty(), Optional.empty(), http, clock)) {
            silence("/checkpoint");
            for (int i = 0; i < 3; i++) {
                assertThat(client.refresh(RefreshMode.WHEN_NEEDED, Duration.ofMinutes(1), 1))
                        .isPresent();
            }
            assertThat(requestsFor("/checkpoint")).isEqualTo(1);

            log.restore("/checkpoint");
            client.sync();
            assertThat(client.refresh(RefreshMode.ALWAYS, Duration.ofMinutes(1), 1))
                    .isEmpty();
        }
    }

    @Test
    void aKeyIsCalledUnregisteredOnlyOnTheLogsWord() {
        anchored("dist", "k1");
        anchored("stray", "nobody");
        cli = user("verifier");
        log.setDown(true);

        TestCli.Result unheard = cli.fails(3, "replica_stale", "verify dist --author acme");
        assertThat(unheard.text()
                        + cli.run("explain dist").text()
                        + withoutLog("bare").ok("verify dist --any-signer").text())
                .contains("a key that calls itself")
                .doesNotContain("unregistered", "not registered");
        assertThat(cli.run("verify dist --any-signer --json").out()).contains("\"registration_known\":false");

        log.setDown(false);
        assertThat(cli.ok("verify stray --any-signer").out()).contains("an unregistered key");
    }

    @Test
    void initTakesAPolicyWithNoNetwork() {
        anchored("dist", "k1");
        TestCli user = withoutLog("new");
        log.setDown(true);

        user.fails(3, "log_unreachable", "init --log " + log.url());
        assertThat(user.ok("init --policy policy").err()).contains("could not be tried against the log");
        write("bare.policy", read("policy").replace(" " + log.url(), ""));
        withoutLog("bare").ok("init --policy bare.policy");

        log.setDown(false);
        verdict(user, "dist --author acme", "verified", null);
    }

    @Test
    void everyCommandThatUsesALogTakesAPolicy() {
        TestCli user = withoutLog("new").env("LEDGER_POLICY", "no-such-file");
        write("dist/a.txt", "a");
        user.ok("key generate --id ci");
        List.of(
                        "registry pin --author 9 --name nine --key ci",
                        "sign dist --key ci --anchor",
                        "resign dist --key ci --anchor",
                        "anchor dist",
                        "sync",
                        "search nine",
                        "verify dist --author nine",
                        "explain dist",
                        "registry show",
                        "registry export",
                        "registry revoke --author 9 --master-key 9-master --epoch 0 --reason retired --statement-out s.json",
                        "registry submit s.json",
                        "monitor --once")
                .forEach(command -> user.ok(command + " --policy policy"));
    }
}
