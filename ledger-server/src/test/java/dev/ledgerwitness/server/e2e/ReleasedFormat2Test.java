package dev.ledgerwitness.server.e2e;

import static dev.ledgerwitness.server.testing.ServerHandle.bearer;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.Released;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * What the first release with databases of format 2 stored: a log of 282 entries, and the files of its clients.
 *
 * <p>The log has replaced its keys once, is replacing its witness key again, and is a witness of a log that forked. Its
 * directory was copied while it ran, so its last entry, a withdrawal, is only in the write-ahead log. That is also the
 * one entry of {@code acme} that the author's snapshot does not cover.
 *
 * <p>{@code acme} has made every kind of statement but a closure. {@code shut} is closed, {@code slow} waits for a late
 * recovery, and {@code noisy} is blocked.
 */
class ReleasedFormat2Test {
    private static final String ROOT = "oao526K6ONiCOkKtMOoBJK2Cs56vprTJMJKQOBz3yzA=";
    private static final String ORIGIN = "example.com/ledger";

    private final TestClock clock = new TestClock(Instant.parse("2026-06-01T15:02:00Z"));

    @TempDir
    Path folder;

    private TestCli cli;
    private ServerCli operator;

    @BeforeEach
    void unpack() throws IOException {
        Released.unpack("data-format-2", folder);
        Released.unpack("client-format-2", folder);
        // The pack was signed with this link, which Java cannot read from a zip file.
        Files.createSymbolicLink(folder.resolve("linked/lib64"), Path.of("lib"));
        cli = new TestCli(folder).clock(clock);
        operator = new ServerCli(folder, Map.of("LEDGER_SERVER_KEYS_ML_DSA", "true"), clock);
    }

    @Test
    void theReplicaAloneGivesTheSameVerdictsAndAuthors() {
        assertVerdicts(cli, "--offline");
        assertAuthors(cli, "--offline");
    }

    @Test
    void theExportTheMirrorAndTheBackupEachServeANewVerifier() {
        assertVerdicts(newVerifier("a"), "--replica ledger.export");
        assertVerdicts(newVerifier("b"), "--log mirror");
        assertVerdicts(newVerifier("c"), "--log backup");
        cli.ok("verify good --receipt-only --any-signer");
    }

    @Test
    void tenYearsLaterTheLogGivesTheSameVerdicts() throws IOException {
        clock.advance(Duration.ofDays(3653));
        try (TestServer server = serve()) {
            assertVerdicts(cli, "--log " + server.url());
            assertThat(author(cli, "slow", "").object("recovery").members())
                    .containsEntry("in_effect", Json.Literal.TRUE);
        }
    }

    @Test
    void theLogOpensWithItsKeysIndexesAndAuthors() throws IOException {
        assertTree(operator.ok("fsck --json").json());
        try (TestServer server = serve()) {
            assertThat(server.get("/v1/policy").text()).isEqualTo(read("policy"));
            assertAuthors(newVerifier("new"), "");
            assertThat(cli.ok("search acme --json").json().list("anchors", ReleasedFormat2Test::index))
                    .containsExactly(5L, 6L, 258L, 264L, 265L, 266L, 267L, 279L);
            assertThat(index(cli.ok("anchor good --json").json())).isEqualTo(5);

            write("new.txt", "new");
            cli.fails(1, "key_revoked", "sign new.txt --key k0 --anchor");
            cli.fails(1, "key_revoked", "sign new.txt --key thief --anchor");
            cli.fails(1, "key_revoked", "sign new.txt --key shut --anchor");
            cli.fails(1, "author_blocked", "sign new.txt --key noisy --anchor");
            assertThat(server.size()).isEqualTo(282);
        }
        operator.ok("keys finish");
        try (TestServer server = serve()) {
            assertThat(server.get("/v1/policy").text())
                    .contains("ledger+d2473018", "ledger+5f1c4b9c", "witness+c6d37b15", "witness+8ac3217b")
                    .doesNotContain("witness+aa5982bf");
        }
    }

    @Test
    void theTokensKeepTheirScopesAndTheirEnds() throws IOException {
        TestAuthor stranger = new TestAuthor(ORIGIN, 9);
        String[] ci = bearer(read("ci.token").strip());
        try (TestServer server = serve()) {
            server.post(
                            "/v1/anchors",
                            stranger.manifest("a"),
                            bearer(read("former.token").strip()))
                    .expect(401);
            server.post("/v1/statements", stranger.pin(), ci).expectProblem(401, "unauthorized", "has only anchor");
            server.post("/v1/anchors", stranger.manifest("a"), ci).expect(201);
            // This sends the operator's token, which the client saved.
            assertThat(index(cli.ok("registry pin --author 8 --key k2 --json").json()))
                    .isEqualTo(283);
        }
        clock.advance(Duration.ofDays(30));
        try (TestServer server = serve()) {
            server.post("/v1/anchors", stranger.manifest("b"), ci).expect(401);
        }
    }

    @Test
    void theWitnessRemembersWhatItCosigned() throws IOException {
        try (TestServer server = serve()) {
            assertThat(askWitness(server, 0, "left").expect(409).text()).isEqualTo("1\n");
            askWitness(server, 1, "right").expect(422);
            askWitness(server, 1, "left").expect(200);
        }
    }

    @Test
    void theBackupRestoresALostDatabase() throws IOException {
        Logs.delete(folder.resolve("data/db"));
        // With no witness to ask, only the guard can show that the backup is the newest.
        assertTree(operator.ok("restore --from backup --json").json());
        try (TestServer server = serve()) {
            assertVerdicts(cli, "--log " + server.url());
        }
    }

    @Test
    void unfinishedStatementsAreFinishedAndEveryCopyGoesOn() throws IOException {
        try (TestServer server = serve()) {
            write("new.txt", "new");
            cli.env("LEDGER_PASSPHRASE", "test passphrase").ok("sign new.txt --key k1 --anchor");
            cli.ok("registry rotate --author acme --new-key next.claim --master-key master-2");
            cli.ok("registry submit revocation.json");
            cli.ok("registry approve succession.json --with cy");
            assertThat(index(cli.ok("registry submit succession.json --json").json()))
                    .isEqualTo(285);

            JsonObject acme = author(cli, "acme", "");
            assertThat(acme.string("master_key_sha256")).startsWith("afc52f6b329b47ed");
            assertThat(epochs(acme))
                    .containsExactly("k0 revoked", "k1 revoked", "release active", "thief revoked", "next active");
            cli.ok("verify good new.txt --author acme");
            assertThat(cli.ok("monitor --once --watch acme --mirror mirror").text())
                    .contains("entry 282,", "entry 285,", "286 of 286 entries")
                    .doesNotContain("entry 281,");
            assertThat(operator.ok("backup backup --json").json().natural("added"))
                    .isEqualTo(4);
            assertThat(server.size()).isEqualTo(286);
        }
        for (String copy : List.of("mirror", "backup")) {
            assertThat(cli.ok("monitor --once --state audit-" + copy + " --log " + copy)
                            .text())
                    .contains("286 of 286 entries");
        }
        assertThat(operator.ok("fsck --json").json().natural("size")).isEqualTo(286);
    }

    @Test
    void aMonitorDeliversTheEventsThatItKept() throws IOException {
        List<Long> delivered = new CopyOnWriteArrayList<>();
        HttpServer webhook = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        webhook.createContext("/", exchange -> {
            delivered.add(index(Json.parse(exchange.getRequestBody().readAllBytes())));
            exchange.sendResponseHeaders(204, -1);
            exchange.close();
        });
        webhook.start();
        try {
            cli.ok("monitor --once --watch shut --state backlog --log mirror --webhook http://127.0.0.1:"
                    + webhook.getAddress().getPort());
        } finally {
            webhook.stop(0);
        }
        assertThat(delivered).containsExactly(2L, 7L, 262L);
    }

    @Test
    void aForkIsRememberedAndItsEvidenceStillProvesIt() throws IOException {
        cli.env("LEDGER_HOME", "fork/home").env("LEDGER_POLICY", "fork/policy");
        cli.fails(1, "log_misbehaved", "verify fork/pack --any-signer --offline");
        Files.createDirectory(folder.resolve("no-log"));
        cli.fails(1, "\"forked\"", "monitor --once --json --state fork/monitor --log no-log");
        for (String file : List.of(
                "fork/monitor/evidence/forked-log-19f81a24.json",
                "fork/home/replicas/19f81a244ccbe5e3d37c2aa63cd8b496/evidence/checkpoint-1-19f81a24.json")) {
            cli.fails(1, "\"forked\"", "evidence --json", file);
        }
    }

    @Test
    void aKeyInAnAgentIsStillAReference() throws IOException {
        assertThat(cli.ok("key show in-agent").out())
                .contains("71a566caeb4b68b0c7d37b2ebc9d4177a04fb5d91728190b02d943f3140b148a");
        write("new.txt", "new");
        cli.fails(2, "no SSH agent is known", "sign new.txt --key in-agent");
    }

    private static void assertVerdicts(TestCli verifier, String source) {
        Map.of("good", 5L, "keyless", 264L, "linked", 266L, "single.txt", 267L).forEach((pack, index) -> {
            JsonObject verdict =
                    verifier.ok("verify --json --author acme " + source, pack).json();
            assertThat(verdict.string("tier")).as(pack).isEqualTo("T2");
            assertThat(index(verdict.object("anchor"))).as(pack).isEqualTo(index);
        });
        verifier.ok("verify attested --author acme --hardware-policy hardware.json --require-tier T3 " + source);
        verifier.fails(1, "pack_withdrawn", "verify withdrawn --author acme " + source);
        verifier.fails(1, "key_revoked", "verify stolen --author acme " + source);
        verifier.fails(1, "key_revoked", "verify disowned --author acme " + source);
        verifier.fails(1, "key_revoked", "verify closed --author shut " + source);
    }

    private static void assertAuthors(TestCli reader, String source) {
        JsonObject acme = author(reader, "acme", source);
        assertThat(epochs(acme)).containsExactly("k0 revoked", "k1 active", "release active", "thief revoked");
        assertThat(acme.string("master_key_sha256")).startsWith("f643cf3be5a426a2");
        assertThat(acme.natural("next_sequence")).isEqualTo(15);
        assertThat(acme.natural("next_generation")).isEqualTo(2);
        assertThat(acme.object("recovery").natural("threshold")).isEqualTo(2);
        assertThat(acme.object("recovery").list("recovery_keys", Json::asString))
                .hasSize(3);
        assertThat(author(reader, "shut", source).string("closed_at")).isEqualTo("2026-06-01T14:00:25.000Z");
        JsonObject late = author(reader, "slow", source).object("recovery");
        assertThat(late.string("takes_effect_at")).isEqualTo("2026-06-08T14:00:20.000Z");
        assertThat(late.members()).containsEntry("in_effect", Json.Literal.FALSE);
    }

    private static void assertTree(JsonObject tree) {
        assertThat(tree.natural("size")).isEqualTo(282);
        assertThat(tree.string("root")).isEqualTo(ROOT);
    }

    private static JsonObject author(TestCli reader, String name, String source) {
        return reader.ok("registry show --json --author " + name + " " + source)
                .json()
                .list("authors", Json::asObject)
                .get(0);
    }

    private static List<String> epochs(JsonObject author) {
        return author.list("epochs", Json::asObject).stream()
                .map(epoch -> epoch.string("kid") + " " + epoch.string("status"))
                .toList();
    }

    private static long index(Json entry) {
        return entry.asObject().natural("index");
    }

    private TestCli newVerifier(String home) {
        return new TestCli(folder)
                .clock(clock)
                .env("LEDGER_HOME", home)
                .env("LEDGER_POLICY", "policy")
                .env("LEDGER_TRUSTED_ROOT", "home/trusted_root.json");
    }

    private TestServer serve() throws IOException {
        String witnessed = read("fork/policy").split(" ")[1];
        TestServer server =
                TestServer.start(folder.resolve("data"), clock, "keys.ml_dsa=true", "witness_for=" + witnessed);
        Released.pointAt(
                server,
                Stream.of("policy", "home/policy", "home/token.json")
                        .map(folder::resolve)
                        .toArray(Path[]::new));
        return server;
    }

    private Answered askWitness(TestServer server, int oldSize, String side) throws IOException {
        String request = "old " + oldSize + "\n\n" + read(side + ".checkpoint");
        return server.post("/witness/add-checkpoint", request.getBytes(UTF_8));
    }

    private String read(String file) throws IOException {
        return Files.readString(folder.resolve(file));
    }

    private void write(String file, String text) throws IOException {
        Files.writeString(folder.resolve(file), text);
    }
}
