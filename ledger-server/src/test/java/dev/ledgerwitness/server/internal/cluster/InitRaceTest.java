package dev.ledgerwitness.server.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.testing.Relay;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.TestCluster;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two logs with secrets of their own move into one prefix. The winner's objects arrive when a test says so. */
class InitRaceTest extends OnMinio {
    private static final String TILE = "public/tile/0/000.p/1";

    private final Map<String, byte[]> winners = new HashMap<>();
    private ProofFile receipt;

    @BeforeEach
    void makeTwoLogs() {
        cluster.cli().ok("init --data winner");
        cluster.cli().ok("init");
        try (TestServer winner = alone("winner");
                TestServer loser = alone("data")) {
            winner.postAsOperator("/v1/anchors", newManifest()).expect(201);
            receipt = anchor(loser);
        }
        cluster.cli("cluster.secret_file=" + folder.resolve("winner.secret")).ok("cluster init --data winner");
        for (String key : cluster.bucket().firstKeys()) {
            winners.put(key, cluster.bucket().get(key).orElseThrow().bytes());
            cluster.bucket().delete(key);
        }
    }

    private TestServer alone(String name) {
        return TestServer.start(
                folder.resolve(name),
                "origin=" + TestCluster.ORIGIN,
                "keys.log=" + folder.resolve("log.key"),
                "keys.witness=" + folder.resolve("witness.key"));
    }

    private void arrive(String key) {
        cluster.bucket().put(key, winners.get(key), Bucket.Headers.PRIVATE, Bucket.Condition.NONE);
    }

    /** Runs the loser's command, and does something between its tiles and its genesis. */
    private void init(Runnable afterTiles, String... changes) {
        try (Cluster connected = Cluster.connect(cluster.settings("data", changes), Clock.systemUTC())) {
            ClusterInit.run(connected, (done, total) -> afterTiles.run());
        }
    }

    private void crashAfterTiles() {
        Logs.assertFails(
                Code.NOT_READY,
                "cut short",
                () -> init(() -> {
                    throw new LedgerException(Code.NOT_READY, "cut short");
                }));
    }

    private void crashAtTheTokens(String... changes) {
        Runnable obstruct =
                () -> cluster.bucket().put("tokens", new byte[1], Bucket.Headers.PRIVATE, Bucket.Condition.NONE);
        Logs.assertFails(Code.STORE_DAMAGED, "tokens", () -> init(obstruct, changes));
        cluster.bucket().delete("tokens");
    }

    /** Leaves the directory as a crash would whose genesis was still on its way, and returns the endpoint it went to. */
    private String crashWhileSendingTheGenesis() throws IOException {
        String endpoint = "cluster.endpoint="
                + cluster.own(new Relay().to(store.endpoint())).url();
        crashAtTheTokens(endpoint);
        Path membership = folder.resolve("data/keys/cluster");
        JsonObject json = Json.parse(Files.readAllBytes(membership)).asObject();
        Files.writeString(membership, json.without("landed").pretty());
        cluster.bucket().delete(Journal.key(0));
        return endpoint;
    }

    private void assertFree() {
        assertThat(folder.resolve("data/keys/cluster")).doesNotExist();
        assertThat(folder.resolve("data/keys/public")).content().doesNotContain("cluster");
        try (TestServer loser = alone("data")) {
            assertHas(loser, receipt);
        }
        cluster.cli("cluster.bucket=" + cluster.bucket().name() + "-own").ok("cluster init");
    }

    private void assertBound() {
        Logs.assertFails(Code.BAD_USAGE, "running it alone could fork the log", () -> alone("data"));
    }

    @Test
    void theLoserOfTheGenesisIsFreeAtOnce() {
        Logs.assertFails(Code.BAD_USAGE, "moved in first", () -> init(() -> arrive(Journal.key(0))));
        assertFree();
    }

    @Test
    void aLoserThatWasCutShortIsFreedByTheNextRun() {
        crashAfterTiles();
        arrive(Journal.key(0));

        assertThat(cluster.cli().fails(2, "cluster init"))
                .contains("moved in first", "has not moved", "same origin, never run this one");
        assertFree();
    }

    @Test
    void theLoserOfATileIsFreeThoughNoGenesisIsThereYet() {
        crashAfterTiles();
        arrive(TILE);

        assertThat(cluster.cli().fails(2, "cluster init")).contains(TILE, "has not moved");
        assertFree();
    }

    @Test
    void onceItsGenesisIsSentOnlyAnotherInTheSameStoreFreesIt() throws IOException {
        ServerCli asBefore = cluster.cli(crashWhileSendingTheGenesis());

        arrive(TILE);
        assertThat(asBefore.fails(2, "cluster init")).contains("may be on its way");
        assertBound();

        arrive(Journal.key(0));
        assertThat(cluster.cli().fails(2, "cluster init")).contains("that it began with");
        assertBound();

        assertThat(asBefore.fails(2, "cluster init")).contains("moved in first");
        assertFree();
    }

    /** Had the crash come just after the tokens, other nodes could have taken the log further meanwhile. */
    @Test
    void onceItsGenesisHasLandedNoOtherFreesIt() {
        crashAtTheTokens();
        byte[] own = cluster.bucket().get(Journal.key(0)).orElseThrow().bytes();

        arrive(Journal.key(0));
        assertThat(cluster.cli().fails(1, "cluster init")).contains("no longer has its genesis");
        assertBound();

        cluster.bucket().put(Journal.key(0), own, Bucket.Headers.PRIVATE, Bucket.Condition.NONE);
        cluster.cli().ok("cluster init");
        assertHas(cluster.start("b"), receipt);
    }

    @Test
    void aGenesisThatHasLandedIsNotSentAgainToAPrefixThatWasEmptied() {
        crashAtTheTokens();
        cluster.bucket().firstKeys().forEach(cluster.bucket()::delete);

        assertThat(cluster.cli().fails(1, "cluster init")).contains("no longer has its genesis");
        assertThat(cluster.bucket().firstKeys()).isEmpty();
        assertBound();
    }

    @Test
    void itsOwnGenesisUnderAnotherSecretFreesNothing() throws IOException {
        String endpoint = crashWhileSendingTheGenesis();
        cluster.bucket().put("tokens", new byte[1], Bucket.Headers.PRIVATE, Bucket.Condition.NONE);
        cluster.cli(endpoint).fails(1, "cluster init");

        assertThat(cluster.cli(endpoint, "cluster.secret_file=" + folder.resolve("winner.secret"))
                        .fails(2, "cluster init"))
                .contains("the secret is not that of the log");
        assertBound();
    }
}
