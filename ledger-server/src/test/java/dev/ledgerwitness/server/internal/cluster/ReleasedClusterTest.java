package dev.ledgerwitness.server.internal.cluster;

import static dev.ledgerwitness.server.testing.ServerHandle.bearer;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.testing.MemoryS3;
import dev.ledgerwitness.server.testing.Released;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestCluster;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What the first release with clusters stored in MinIO. A log of three entries moved in from the directory {@code data},
 * which then wrote a fourth. Another node wrote two more, and stopped. {@code seal} is what that one added when it left.
 */
class ReleasedClusterTest {
    private static final String PREFIX = "/logs/log-1/";

    private final TestClock clock = new TestClock(Instant.parse("2026-12-24T19:15:00Z"));

    @TempDir
    Path folder;

    private MemoryS3 store;
    private Map<String, String> settings;
    private ServerCli operator;
    private TestCli cli;

    @BeforeEach
    void unpack() throws IOException {
        Released.unpack("cluster-format-1", folder);
        store = new MemoryS3(folder, clock);
        upload("bucket");
        settings = Map.of(
                "keys.log", folder.resolve("log.key").toString(),
                "keys.witness", folder.resolve("witness.key").toString(),
                "cluster.secret_file", folder.resolve("cluster.secret").toString(),
                "cluster.bucket", "s3://logs/log-1",
                "cluster.endpoint", store.endpoint().toString(),
                "cluster.node_url", "https://node.invalid",
                "cluster.takeover", "60s");
        operator = new ServerCli(
                folder,
                settings.keySet().stream()
                        .collect(Collectors.toMap(
                                name -> "LEDGER_SERVER_"
                                        + name.toUpperCase(Locale.ROOT).replace('.', '_'),
                                settings::get)),
                clock);
        cli = new TestCli(folder).clock(clock).env("LEDGER_POLICY", "policy");
    }

    @AfterEach
    void stop() {
        store.close();
    }

    @Test
    void theBucketShowsItsJournalItsHeartbeatAndAMirror() {
        JsonObject status = operator.ok("cluster status --json").json();
        assertThat(status.natural("journal_records")).isEqualTo(9);
        assertThat(status.natural("journal_size")).isEqualTo(6);
        assertThat(status.natural("published_size")).isEqualTo(6);
        assertThat(status.members()).containsEntry("writer", Json.Literal.NULL);
        assertVerdicts("--log bucket/public");
    }

    @ParameterizedTest
    @ValueSource(strings = {"data", "empty"})
    void aNodeCatchesUpOrJoinsAndThenWrites(String directory) throws IOException {
        try (TestServer node = start(directory)) {
            assertThat(node.get("/checkpoint").text())
                    .startsWith("example.com/ledger\n6\nVnT6HwmzFRyYrDZbQ/NbyUklxqMmKE7JENDTc5w7t1M=\n");
            assertVerdicts("");

            Files.writeString(folder.resolve("new.txt"), "new");
            cli.fails(1, "author_blocked", "sign new.txt --key k1 --anchor");
            cli.ok("sign new.txt --key k0 --anchor");
            TestAuthor stranger = new TestAuthor(TestCluster.ORIGIN, 9);
            node.post("/v1/anchors", stranger.manifest("a"), token("former.token"))
                    .expect(401);
            node.post("/v1/anchors", stranger.manifest("a"), token("ci.token")).expect(201);
            node.post("/v1/statements", stranger.pin(), token("data/operator.token"))
                    .expect(201);
            assertThat(cli.ok("monitor --once").text()).contains("9 of 9 entries");
        }
        assertThat(operator.ok("fsck --json --data " + directory).json().natural("size"))
                .isEqualTo(9);
    }

    @Test
    void theDirectoryStillBelongsToItsClusterUntilItLeaves() throws IOException {
        String[] keys = {"keys.log=" + settings.get("keys.log"), "keys.witness=" + settings.get("keys.witness")};
        Path data = folder.resolve("data");
        Logs.assertFails(Code.BAD_USAGE, "belongs to the cluster", () -> TestServer.start(data, clock, keys));
        operator.ok("cluster leave");
        try (TestServer alone = TestServer.start(data, clock, keys)) {
            Released.pointAt(alone, folder.resolve("policy"));
            assertVerdicts("");
        }
    }

    @Test
    void olderTokensAreStillRefused() throws IOException {
        store.put(PREFIX + "tokens", Files.readAllBytes(folder.resolve("older-tokens")));
        assertThat(operator.fails(1, "token list --data empty")).contains("older");
    }

    @Test
    void theSealStillKeepsEveryNodeOut() throws IOException {
        upload("seal");
        Logs.assertFails(
                Code.BAD_USAGE,
                "the log has left s3://logs/log-1",
                () -> TestServer.start(folder.resolve("data"), clock, nodeSettings()));
    }

    private void assertVerdicts(String source) {
        cli.ok("verify by-data by-second --author acme --require-tier T2 " + source);
        cli.fails(1, "pack_withdrawn", "verify before --author acme " + source);
    }

    private TestServer start(String directory) throws IOException {
        TestServer node = TestServer.start(folder.resolve(directory), clock, nodeSettings());
        Released.pointAt(node, folder.resolve("policy"));
        return node;
    }

    private String[] nodeSettings() {
        return settings.keySet().stream()
                .map(name -> name + "=" + settings.get(name))
                .toArray(String[]::new);
    }

    private void upload(String name) throws IOException {
        Path objects = folder.resolve(name);
        try (Stream<Path> files = Files.walk(objects)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                store.put(PREFIX + objects.toUri().relativize(file.toUri()), Files.readAllBytes(file));
            }
        }
    }

    private String[] token(String file) throws IOException {
        return bearer(Files.readString(folder.resolve(file)).strip());
    }
}
