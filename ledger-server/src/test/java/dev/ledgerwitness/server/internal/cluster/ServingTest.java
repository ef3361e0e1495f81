package dev.ledgerwitness.server.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.entry.RecoveryKeys;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import dev.ledgerwitness.server.internal.cluster.protocol.PublicTiles;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.Relay;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestCluster;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Nodes in this process, on a real store. */
class ServingTest extends OnMinio {
    @Test
    void anyNodeAnswersAsIfItWereTheOnlyOne() {
        TestServer writer = cluster.init().start("data");
        Relay toBucket = cluster.own(new Relay().to(store.endpoint()));
        TestServer follower = cluster.start("b");
        TestServer behind = cluster.start("c", "cluster.endpoint=" + toBucket.url());
        TestCluster.awaitReady(writer, follower, behind);
        toBucket.cut();

        cluster.post(follower, "/v1/statements", author.pin()).expect(201);
        for (TestServer at : List.of(writer, follower, behind)) {
            ProofFile receipt = anchor(at);
            Stream.of(writer, follower, behind).forEach(node -> assertHas(node, receipt));
        }

        assertThat(behind.server().ledger().view().size()).isZero();
        for (String path : List.of(
                "/tile/entries/000.p/4",
                "/tile/0/000",
                "/v1/entries/4",
                "/v1/entries?limit=0",
                "/v1/authors/team-1",
                "/v1/anchors?author=team-1",
                "/v1/standings?indexes=1,2",
                "/v1/proofs/consistency?from=1&to=4",
                "/explorer/app.js")) {
            for (String method : List.of("GET", "HEAD")) {
                Answered theirs = writer.send(method, path, null, "Accept-Encoding", "gzip");
                assertThat(behind.send(method, path, null, "Accept-Encoding", "gzip"))
                        .as(path)
                        .usingRecursiveComparison()
                        .isEqualTo(theirs);
            }
        }
        behind.post("/v1/statements", new TestAuthor(TestCluster.ORIGIN, 2).pin())
                .expectProblem(401, "unauthorized", "none was sent");
        assertThat(Stream.of(writer, follower, behind).map(TestCluster::isWriter))
                .containsExactly(true, false, false);
        assertThat(writer.metric("ledger_cluster_takeovers_total")).isOne();
        assertThat(writer.metric("ledger_cluster_commit_seconds_count")).isGreaterThanOrEqualTo(4);
        JsonObject status = cluster.cli().ok("cluster status --json").json();
        assertThat(status.string("writer"))
                .isEqualTo(cluster.wayTo("data").url().toString());
        assertThat(status.natural("journal_size")).isEqualTo(4);
        toBucket.mend();
    }

    @Test
    void aNodeHasEverySeriesThatTheAlertsUse() throws IOException {
        String scrape = cluster.init().start("data").get("/metrics").text();
        String alerts = Files.readString(Shell.ROOT.resolve("config/alerts.yaml"));

        assertThat(Pattern.compile("ledger_cluster_[a-z_]+")
                        .matcher(alerts)
                        .results()
                        .map(MatchResult::group))
                .isNotEmpty()
                .allSatisfy(series -> assertThat(scrape).containsPattern("(?m)^" + series + "[ {]"));
    }

    @Test
    void aWriterThatStopsHandsOverWithoutATakeoversWait() {
        TestServer writer = cluster.set("cluster.takeover=1h").init().start("data");
        TestServer follower = cluster.start("b");
        ProofFile before = anchor(follower);

        writer.close();

        assertHas(follower, before);
        assertThat(anchor(follower).index()).isOne();
        follower.close();
        assertThat(cluster.cli().ok("cluster status --json").json().members())
                .containsEntry("writer", Json.Literal.NULL);
    }

    @Test
    void aWriterThatLosesTheBucketHandsItsWaitingWriteToTheNext() {
        Relay toBucket = cluster.own(new Relay().to(store.endpoint()));
        TestServer old = cluster.init().start("data", "cluster.endpoint=" + toBucket.url(), "cluster.takeover=20s");
        TestServer next = cluster.start("b", "cluster.takeover=2s");
        anchor(old);

        toBucket.cut();
        CompletableFuture<ProofFile> waiting = CompletableFuture.supplyAsync(() -> anchor(old));
        ServerHandle.await("the takeover", () -> TestCluster.isWriter(next));
        ProofFile first = anchor(next);
        toBucket.mend();

        assertThat(List.of(first.index(), waiting.join().index())).containsExactly(1L, 2L);
        assertHas(old, first);
        assertHas(next, waiting.join());
    }

    @Test
    void aFollowerThatCannotReachTheWriterServesReadsAndIsNotReady() {
        TestServer writer = cluster.set("cluster.takeover=2s").init().start("data");
        Relay toBucket = cluster.own(new Relay().to(store.endpoint()));
        TestServer follower = cluster.start("b", "cluster.takeover=1h", "cluster.endpoint=" + toBucket.url());
        TestCluster.awaitReady(follower);
        cluster.wayTo("data").cut();

        ProofFile receipt = anchor(writer);

        assertHas(follower, receipt);
        follower.get("/readyz").expectProblem(503, "not_ready", "cannot reach the cluster's writer");
        follower.get("/healthz").expect(200);
        follower.get("/v1/entries/1").expect(404);

        toBucket.cut();
        anchor(writer);
        follower.get("/v1/entries/0").expect(200);
        follower.get("/v1/entries/1").expectProblem(503, "not_ready", "may be behind");
        toBucket.mend();
    }

    @Test
    void requestsThatAreGivenUpLeaveTheirConnectionsFree() {
        cluster.init().start("data");
        // That leaves it two connections for reads, so most of these are given up before they are sent.
        TestServer follower = cluster.start("b", "limits.connections=128");
        TestCluster.awaitReady(follower);
        cluster.wayTo("data").cut();

        IntStream.range(0, 20)
                .mapToObj(any -> follower.sendAsync("GET", "/checkpoint", null))
                .toList()
                .forEach(read -> read.join().expect(200));

        cluster.wayTo("data").mend();
        TestCluster.awaitReady(follower);
    }

    @Test
    void aNodeWhoseClockIsWrongDoesNotClaim() {
        cluster.init();
        TestServer skewed = cluster.start("b", Clock.offset(Clock.systemUTC(), Duration.ofMinutes(2)));

        skewed.get("/readyz").expectProblem(503, "not_ready", "no writer");
        assertThat(cluster.cli().ok("cluster status --json").json().natural("journal_records"))
                .isOne();
        cluster.start("data");
        assertHas(skewed, anchor(skewed));
    }

    @Test
    void tokensAndBlocksReachEveryNodeAndAPrivateLogStaysPrivate() {
        TestServer writer = cluster.set("reads=token").init().start("data");
        TestServer follower = cluster.start("b");
        cluster.post(follower, "/v1/statements", author.pin()).expect(201);
        String[] ci = ServerHandle.bearer(cluster.cli().token("ci --scope read --data b"));

        for (TestServer node : List.of(writer, follower)) {
            ServerHandle.await(
                    "the new token", () -> node.get("/checkpoint", ci).status() == 200);
            assertThat(node.get("/tile/0/000.p/1", ci).expect(200).header("Cache-Control"))
                    .isEqualTo("no-store");
            node.get("/tile/0/000.p/1").expectProblem(401, "unauthorized", "private");
            node.post("/v1/anchors", newManifest(), ci).expectProblem(401, "unauthorized", "has only read");
        }
        cluster.cli().ok("block add team-1");
        ServerHandle.await(
                "the block",
                () -> cluster.post(follower, "/v1/anchors", newManifest()).status() == 403);
        StoredObject withCi = cluster.bucket().get("tokens").orElseThrow();
        assertThat(new String(withCi.bytes(), UTF_8)).doesNotContain(cluster.token());

        cluster.cli().ok("token revoke ci");
        ServerHandle.await(
                "the withdrawal", () -> follower.get("/tile/0/000.p/1", ci).status() == 401);
        cluster.bucket().put("tokens", withCi.bytes(), Bucket.Headers.PRIVATE, Bucket.Condition.NONE);
        String[] operator = ServerHandle.bearer(cluster.token());
        ServerHandle.await(
                "the old object to be refused",
                () -> follower.get("/tile/0/000.p/1", operator).status() == 401);
        follower.get("/tile/0/000.p/1", ci).expect(401);
    }

    @Test
    void aLateRecoveryThatIsSentToAFollowerNeedsItsScope() {
        // A node's clock must agree with the store's, so the author is pinned before the log moves in.
        Clock earlier = Clock.offset(Clock.systemUTC(), Duration.ofHours(-2));
        Path data = folder.resolve("data");
        try (TestServer before = TestServer.start(data, earlier, "origin=" + TestCluster.ORIGIN)) {
            before.postAsOperator("/v1/statements", author.pin()).expect(201);
        }
        String[] ci = ServerHandle.bearer(new ServerCli(folder).token("ci"));
        String[] keeper = ServerHandle.bearer(new ServerCli(folder).token("keeper --scope recovery"));
        cluster.set("keys.log=" + data.resolve("keys/log.key"), "keys.witness=" + data.resolve("keys/witness.key"));
        TestServer writer =
                cluster.set("registration=open", "cluster.takeover=1h").init().start("data");
        TestCluster.awaitReady(writer);
        TestServer follower = cluster.start("b");
        TestCluster.awaitReady(follower);
        byte[] recovery = author.sign(new Statement.Recovery(
                TestCluster.ORIGIN, author.id(), 1, new RecoveryKeys(List.of(Logs.fingerprint("ann")), 1)));

        follower.post("/v1/statements", recovery)
                .expectProblem(401, "unauthorized", "scope recovery, and none was sent");
        follower.post("/v1/statements", recovery, ci).expectProblem(401, "unauthorized", "has only pin,anchor,read");
        assertThat(writer.size()).isOne();
        ProofFile receipt =
                follower.post("/v1/statements", recovery, keeper).expect(201).proof();

        assertHas(follower, receipt);
        assertThat(follower.get("/v1/authors/team-1").expect(200).text()).contains("takes_effect_at");
        assertThat(TestCluster.isWriter(follower)).isFalse();
    }

    @Test
    void theWriterLimitsEachClientByAnAddressThatItCannotChoose() {
        TestServer writer = cluster.set("limits.writes_per_second=1").init().start("data");
        TestServer proxied = cluster.start("b", "trusted_proxies=127.0.0.1");
        TestServer direct = cluster.start("c");
        cluster.post(writer, "/v1/statements", author.pin()).expect(201);
        byte[] manifest = newManifest();
        Function<TestServer, List<Integer>> fromMany = node -> IntStream.range(0, 12)
                .mapToObj(i -> node.post("/v1/anchors", manifest, "X-Forwarded-For", "192.0.2." + i)
                        .status())
                .toList();

        assertThat(fromMany.apply(proxied)).containsOnly(201, 200);
        assertThat(fromMany.apply(direct)).contains(429);
        for (TestServer node : List.of(writer, direct)) {
            for (String forged : List.of("192.0.2.99", "192.0.2.99 " + "0".repeat(64), "nonsense")) {
                node.post("/v1/anchors", manifest, "Ledger-Forwarded", forged)
                        .expectProblem(400, "malformed", "only the nodes");
            }
        }
    }

    @Test
    void aFloodOfStatementsAtAFollowerDoesNotDisplaceARevocation() throws IOException {
        TestServer writer = cluster.set("cluster.takeover=1h").init().start("data");
        TestServer follower = cluster.start("b");
        cluster.post(writer, "/v1/statements", author.pin()).expect(201);
        byte[] junk = ("POST /v1/statements HTTP/1.1\r\nHost: b\r\nContent-Length: 16384\r\n\r\n" + "x".repeat(16384))
                .getBytes(UTF_8);
        cluster.wayTo("data").cut();
        List<Socket> flood = new ArrayList<>();
        try {
            // More than the memory for held writes takes.
            for (int i = 0; i < 1100; i++) {
                flood.add(new Socket(follower.url().getHost(), follower.url().getPort()));
                flood.get(i).getOutputStream().write(junk);
            }
            follower.get("/healthz").expect(200);

            CompletableFuture<Answered> revoked = follower.sendAsync("POST", "/v1/statements", author.revocation());
            CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS).execute(cluster.wayTo("data")::mend);

            revoked.join().expect(201);
        } finally {
            for (Socket socket : flood) {
                socket.close();
            }
        }
    }

    @Test
    void onlyACheckpointThatMeetsTheQuorumIsEverShown() {
        String logKey = cluster.cli()
                .ok("init --json")
                .json()
                .list("log_keys", Json::asString)
                .get(0);
        try (TestServer witness = TestServer.start(folder.resolve("witness"), "witness_for=" + logKey)) {
            cluster.set(
                    "witnesses=" + witness.policy().witnesses().get(0).key() + " " + witness.url() + "/witness",
                    "witness_interval=0",
                    "quorum_timeout=2s");
            cluster.init();
            witness.close();
            TestServer first = cluster.start("data");
            first.get("/checkpoint").expectProblem(503, "quorum_unavailable", "cosigned");
            assertThat(cluster.bucket().get(PublicTiles.CHECKPOINT)).isEmpty();

            witness.restart();
            TestServer second = cluster.start("b");
            TestCluster.awaitReady(first, second);
            assertHas(second, anchor(second));
            first.close();
            TestCluster.awaitReady(second);
            ProofFile last = anchor(second);

            witness.close();
            cluster.post(second, "/v1/anchors", newManifest()).expectProblem(503, "quorum_unavailable", "kept");
            second.close();
            TestServer third = cluster.start("c");
            assertThat(third.size())
                    .as("the third entry is in the journal, and not cosigned")
                    .isEqualTo(2);
            assertHas(third, last);

            witness.restart();
            TestCluster.awaitReady(third);
            assertThat(third.size()).isEqualTo(3);
        }
    }

    @Test
    void keysAreReplacedOneNodeAtATimeAndALaterNodeKnowsTheOldOne() {
        TestServer a = cluster.init().start("data");
        TestServer b = cluster.start("b");
        ProofFile old = anchor(a);
        Path next = cluster.newKey("next.key");
        Logs.assertFails(
                Code.BAD_USAGE, "must first sign beside the old one", () -> cluster.start("c", "keys.log=" + next));

        for (String keys : List.of(folder.resolve("log.key") + "," + next, next.toString())) {
            cluster.set("keys.log=" + keys);
            b.close();
            b = cluster.start("b");
            anchor(b);
            a.close();
            a = cluster.start("data");
            anchor(a);
        }

        TestServer late = cluster.start("c");
        assertThat(late.policy().logs()).hasSize(2);
        Logs.verify(late.policy(), old);
        assertHas(late, old);
    }
}
