package dev.ledgerwitness.server.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.server.internal.access.TokenStore;
import dev.ledgerwitness.server.internal.cluster.protocol.PublicTiles;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.Released;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A log goes into a bucket, outlives its nodes, and comes out again. */
class MovingTest extends OnMinio {
    @Test
    void withNoNodeUpAClientVerifiesFromTheBucketAndOneNewNodeCarriesOn() throws IOException {
        TestServer first = cluster.init().start("data");
        ServerHandle later = cluster.at(cluster.wayTo("new").url().toString());
        Files.writeString(folder.resolve("ledger.policy"), first.policy().text());
        Files.writeString(Files.createDirectory(folder.resolve("dist")).resolve("a.txt"), "a");
        TestCli signer =
                new TestCli(folder).env("LEDGER_POLICY", "ledger.policy").env("LEDGER_TOKEN", cluster.token());
        signer.ok("key generate --id ci");
        signer.ok("registry pin --author 7 --name acme --key ci");
        signer.ok("sign dist --key ci --anchor");
        Logs.fill(first.server().ledger(), 0, 600);
        ProofFile last = anchor(first);

        first.close();
        Logs.delete(folder.resolve("data"));

        String url = cluster.mirror();
        TestCli verifier =
                new TestCli(folder).env("LEDGER_POLICY", "ledger.policy").env("LEDGER_HOME", "verifier");
        verifier.ok("sync --log " + url);
        assertThat(verifier.ok("verify dist --author acme --log " + url).out()).contains("VERIFIED");
        verifier.ok("monitor --once --log " + url);

        cluster.start("new");
        assertHas(later, last);
        assertThat(later.postAsOperator("/v1/anchors", newManifest())
                        .expect(201)
                        .proof()
                        .index())
                .isEqualTo(603);
        assertThat(cluster.cli().ok("fsck --data new").out()).contains("604 entries", "The journal");
    }

    @Test
    void theMirrorHasTheHeadersThatACdnNeeds() {
        TestServer node = cluster.init().start("data");
        anchor(node);
        node.close();
        ServerHandle mirror = cluster.at(cluster.mirror());

        Answered checkpoint = mirror.get("/checkpoint").expect(200);
        assertThat(checkpoint.header("Content-Type")).isEqualTo("text/plain; charset=utf-8");
        assertThat(checkpoint.header("Cache-Control")).isEqualTo("no-cache");
        Answered bundle = mirror.get("/tile/entries/000.p/1").expect(200);
        assertThat(bundle.header("Content-Type")).isEqualTo("application/octet-stream");
        assertThat(bundle.header("Cache-Control")).contains("immutable");
    }

    @Test
    void deletingTheMirrorsCheckpointHasARunningWriterSendTheTilesAgain() {
        TestServer node = cluster.init().start("data");
        Logs.fill(node.server().ledger(), 0, 300);
        ServerHandle.await(
                "the mirror to catch up",
                () -> cluster.bucket()
                        .get(PublicTiles.CHECKPOINT)
                        .filter(there -> Arrays.equals(
                                there.bytes(), node.get("/checkpoint").body()))
                        .isPresent());
        cluster.bucket().delete("public/tile/entries/000");
        cluster.bucket().delete(PublicTiles.CHECKPOINT);

        ProofFile last = anchor(node);
        node.close();

        assertHas(cluster.start("b"), last);
    }

    @Test
    void aLogOfRelease100MovesInAndOutWithEveryEntry() throws IOException {
        Released.unpack("data-1.0.0", folder.resolve("released"));
        Path data = Files.move(folder.resolve("released/data"), folder.resolve("data"));
        ProofFile old = ProofFile.parse(Files.readAllBytes(folder.resolve("released/receipt")));
        Policy policy = Policy.parse(Files.readAllBytes(folder.resolve("released/policy")));
        String ci = new ServerCli(folder).token("ci");
        cluster.set("keys.log=" + data.resolve("keys/log.key"), "keys.witness=" + data.resolve("keys/witness.key"));

        assertThat(cluster.cli("keys.log=", "keys.witness=").ok("cluster init").out())
                .contains("Moved the log", "261 entries");
        TestServer joined = cluster.start("b");
        TestServer founder = cluster.start("data");
        assertHas(joined, old);
        ProofFile added = anchor(founder);
        founder.close();
        ProofFile last = anchor(joined);
        byte[] entries = joined.get("/v1/entries?limit=1000").expect(200).body();

        assertThat(cluster.cli().ok("cluster leave").out()).contains("263 entries");

        cluster.post(joined, "/v1/anchors", newManifest()).expectProblem(503, "not_ready", "has left this cluster");
        joined.close();
        assertThat(cluster.cli().fails(2, "cluster leave --data b")).contains("for another data directory");
        Logs.assertFails(Code.BAD_USAGE, "the log has left", () -> cluster.start("c"));
        assertThat(cluster.cli().ok("cluster status --json").json().members())
                .containsEntry("sealed", Json.Literal.TRUE);
        try (TestServer alone = TestServer.start(data)) {
            assertThat(alone.get("/v1/entries?limit=1000").body()).isEqualTo(entries);
            Stream.of(old, added, last).forEach(receipt -> assertHas(alone, receipt));
            Logs.verify(policy, anchor(alone));
            alone.post("/v1/anchors", newManifest(), ServerHandle.bearer(ci)).expect(201);
        }
        assertThat(new TokenStore(data).list())
                .extracting(TokenStore.Token::name)
                .containsExactly("operator", "ci");
        assertThat(Files.readString(data.resolve("keys/public"))).doesNotContain("cluster");
        new ServerCli(folder).ok("fsck");
    }

    @Test
    void initFinishesWhatACrashLeft() throws IOException {
        cluster.cli().ok("init");
        try (TestServer alone = TestServer.start(
                folder.resolve("data"),
                "keys.log=" + folder.resolve("log.key"),
                "keys.witness=" + folder.resolve("witness.key"))) {
            anchor(alone);
        }
        cluster.init();
        Path membership = folder.resolve("data/keys/cluster");
        String unfinished = Files.readString(membership).replace("false", "true");
        List<String> written = List.of("public/tile/0/000.p/1", PublicTiles.CHECKPOINT, Journal.key(0), "tokens");

        for (int kept = written.size(); kept >= 0; kept--) {
            Files.writeString(membership, unfinished);
            written.subList(kept, written.size()).forEach(cluster.bucket()::delete);
            Logs.assertFails(Code.BAD_USAGE, "cluster init", () -> cluster.start("data"));
            assertThat(cluster.cli().ok("cluster init").out()).contains("Moved the log");
            assertThat(cluster.bucket().firstKeys()).containsAll(written);
        }

        assertThat(cluster.cli().ok("cluster init").out()).contains("nothing was changed");
        assertThat(anchor(cluster.start("b")).index()).isOne();
    }

    @Test
    void theGenesisIsNotDatedBeforeARenewalThatOnlyTheGuardKnows() {
        cluster.cli().ok("init");
        Instant renewed = Instant.ofEpochMilli(System.currentTimeMillis()).plusSeconds(30);
        Guard.create(folder.resolve("data/keys/guard"), new Guard.Mark(TreeHead.EMPTY, renewed));

        assertThat(Leaf.parse(anchor(cluster.init().start("data")).leaf()).loggedAt())
                .isAfterOrEqualTo(renewed);
    }

    @Test
    void leaveFinishesWhatACrashLeftAfterTheSeal() throws IOException {
        try (TestServer node = cluster.init().start("data")) {
            anchor(node);
        }
        Path membership = folder.resolve("data/keys/cluster");
        // The tokens are written after the seal, and cannot be while this is in their way.
        Path obstacle = folder.resolve("data/tokens.lock");
        Files.deleteIfExists(obstacle);
        Files.createDirectory(obstacle);
        cluster.cli().fails(2, "cluster leave");
        assertThat(membership).content().contains("seal");
        Logs.assertFails(Code.BAD_USAGE, "run the command again", () -> cluster.start("data"));

        Files.delete(obstacle);
        assertThat(cluster.cli().ok("cluster leave").out()).contains("1 entry");
        assertThat(membership).doesNotExist();
    }
}
