package dev.ledgerwitness.server.internal.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.cluster.protocol.PublicTiles;
import dev.ledgerwitness.server.internal.journal.Heartbeat;
import dev.ledgerwitness.server.internal.journal.Journal;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.testing.ObjectStore;
import dev.ledgerwitness.server.testing.Relay;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestCluster;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Whatever could fork the log stops the start, with its cause. */
class RefusalsTest extends OnMinio {
    private Map<String, Bucket.Condition.Version> contents() {
        return cluster.bucket().firstKeys().stream()
                .collect(Collectors.toMap(
                        key -> key,
                        key -> cluster.bucket().get(key).orElseThrow().version()));
    }

    private void assertRefused(Code code, String cause, String... changes) {
        Map<String, Bucket.Condition.Version> before = contents();
        Logs.assertFails(code, cause, () -> cluster.start("refused", changes));
        assertThat(folder.resolve("refused")).doesNotExist();
        assertThat(contents()).isEqualTo(before);
    }

    @Test
    void aStartWithAnythingWrongNamesItAndWritesNothing() throws IOException {
        assertRefused(Code.BAD_USAGE, "there is no log in s3://logs/");
        cluster.init();
        Path other = Files.writeString(folder.resolve("other.secret"), "x".repeat(32));

        assertRefused(Code.BAD_USAGE, "needs cluster.node_url", "cluster.node_url=");
        assertRefused(Code.BAD_USAGE, "needs cluster.secret_file", "cluster.secret_file=");
        assertRefused(Code.BAD_USAGE, "but cluster.bucket is not", "cluster.bucket=");
        assertRefused(Code.MALFORMED, "expected s3://BUCKET/PREFIX", "cluster.bucket=s3://logs/../x");
        assertRefused(Code.MALFORMED, "under 1s", "cluster.takeover=10ms");
        assertRefused(
                Code.BAD_USAGE,
                "witness_for cannot be used",
                "witness_for="
                        + NoteSigner.log("other.example", Logs.key("other")).key());
        assertRefused(Code.BAD_USAGE, "the bucket does not exist", "cluster.bucket=s3://missing/log");
        assertRefused(
                Code.LOG_UNREACHABLE,
                "check cluster.endpoint",
                "cluster.endpoint=" + cluster.own(new Relay()).url());
        assertRefused(
                Code.BAD_USAGE, "holds the log \"example.com/ledger\", not \"other.example\"", "origin=other.example");
        assertRefused(Code.BAD_USAGE, "the secret is not that of the log", "cluster.secret_file=" + other);
        assertRefused(Code.BAD_USAGE, "is missing; copy it", "cluster.secret_file=" + folder.resolve("none"));
        assertRefused(Code.BAD_USAGE, "log key (keys.log) is not the one", "keys.log=" + cluster.newKey("wrong.key"));
        assertRefused(
                Code.BAD_USAGE,
                "witness key (keys.witness) is not the one",
                "keys.witness=" + folder.resolve("wrong.key"));
        assertRefused(Code.BAD_USAGE, "log.key is missing", "keys.log=", "keys.witness=");
        assertRefused(Code.BAD_USAGE, "witness-ml-dsa.key is missing", "keys.ml_dsa=true");

        String secret = System.setProperty("aws.secretAccessKey", "not-the-secret");
        try {
            Logs.assertFails(Code.BAD_USAGE, "the credentials are wrong", () -> cluster.start("refused"));
            assertThat(cluster.cli().fails(2, "cluster init --data refused"))
                    .contains("the credentials are wrong")
                    .doesNotContain("not-the-secret");
            assertThat(folder.resolve("refused")).doesNotExist();
        } finally {
            System.setProperty("aws.secretAccessKey", secret);
        }
    }

    @Test
    void initTakesOnlyAnEmptyPrefix() {
        cluster.bucket().put("notes.txt", new byte[1], Bucket.Headers.PRIVATE, Bucket.Condition.NONE);
        assertThat(cluster.cli().fails(2, "cluster init")).contains("is not empty", "notes.txt");
        assertThat(folder.resolve("data")).doesNotExist();
        assertThat(folder.resolve("cluster.secret")).doesNotExist();

        cluster.bucket().delete("notes.txt");
        cluster.init();
        assertThat(cluster.cli().fails(2, "cluster init --data second")).contains("already holds a log");
    }

    @Test
    void aMembersDirectoryDoesNothingOutsideItsCluster() throws IOException {
        cluster.init().start("b").close();
        String[] alone = {"cluster.bucket=", "cluster.endpoint=", "cluster.secret_file=", "cluster.node_url="};

        for (String name : List.of("data", "b")) {
            Logs.assertFails(Code.BAD_USAGE, "running it alone could fork the log", () -> cluster.start(name, alone));
            Logs.assertFails(
                    Code.BAD_USAGE,
                    "could fork the log; mend cluster.bucket",
                    () -> cluster.start(name, "cluster.bucket=s3://logs/elsewhere"));
            for (String command : List.of("restore --assume-newest", "init", "token list", "keys replace")) {
                assertThat(cluster.cli(alone).fails(2, command + " --data " + name))
                        .contains("belongs to the cluster");
            }
            // Release 1.0 reads this list before it signs anything, and takes each line for a key.
            assertThat(Files.readAllLines(folder.resolve(name).resolve("keys/public")))
                    .filteredOn(line -> !line.startsWith("#"))
                    .anySatisfy(line ->
                            assertThatThrownBy(() -> NoteKey.parse(line)).isInstanceOf(FormatException.class));
        }
        assertThat(cluster.cli().fails(2, "restore --assume-newest --data fresh"))
                .contains("cluster");
        cluster.cli(alone).ok("init --data single");
        Logs.assertFails(Code.BAD_USAGE, "holds a log that runs alone", () -> cluster.start("single"));
    }

    @Test
    void aBucketThatWasRolledBackIsNoticedByWhoeverKnowsMore() throws IOException {
        TestServer node = cluster.init().start("data");
        anchor(node);
        Set<String> before = Set.copyOf(cluster.bucket().firstKeys());
        anchor(node);
        node.close();
        Path backup = folder.resolve("backup");
        cluster.cli().ok("backup " + backup);
        cluster.bucket().firstKeys().stream()
                .filter(key -> key.startsWith("journal/") && !before.contains(key))
                .forEach(cluster.bucket()::delete);

        Logs.assertFails(Code.STORE_DAMAGED, "was written, and is gone", () -> cluster.start("b"));
        cluster.bucket().delete(Heartbeat.KEY);
        Logs.assertFails(Code.STORE_DAMAGED, "public/checkpoint has 2 entries", () -> cluster.start("b"));
        cluster.bucket().delete(PublicTiles.CHECKPOINT);
        Logs.assertFails(
                Code.STORE_DAMAGED, "no record has this node's tree of 2 entries", () -> cluster.start("data"));
        Logs.delete(folder.resolve("data/db"));
        Logs.assertFails(Code.STORE_DAMAGED, "guard has seen 2 entries", () -> cluster.start("data"));
        Logs.assertFails(
                Code.STORE_DAMAGED,
                "has seen 2 entries, but the journal has only 1",
                () -> cluster.start("b", "mirrors=" + backup));

        cluster.bucket().firstKeys().forEach(cluster.bucket()::delete);
        assertThat(cluster.cli().run("cluster init").err()).contains("has no journal there");
    }

    @Test
    void aRecordFromSomeoneWithoutTheSecretStopsTheNodeAndFailsFsck() {
        TestServer node = cluster.init().start("data");
        anchor(node);
        long records = cluster.cli().ok("cluster status --json").json().natural("journal_records");
        byte[] forged =
                cluster.bucket().get(Journal.key(records - 1)).orElseThrow().bytes();
        forged[forged.length - 2] ^= 1;
        cluster.bucket().put(Journal.key(records), forged, Bucket.Headers.PRIVATE, Bucket.Condition.ABSENT);

        cluster.post(node, "/v1/anchors", newManifest()).expectProblem(503, "not_ready", "cannot follow its cluster");
        assertThat(node.size()).isOne();

        cluster.bucket().delete(Journal.key(records));
        cluster.cli().ok("fsck");
        cluster.bucket().put(Journal.key(1), forged, Bucket.Headers.PRIVATE, Bucket.Condition.NONE);
        assertThat(cluster.cli().run("fsck").err())
                .contains(Journal.key(1), "was not written by a node of this cluster");
    }

    @Test
    void garageIsRefused() throws IOException {
        try (ObjectStore garage = ObjectStore.garage(folder.resolve("garage"));
                TestCluster onGarage = new TestCluster(garage, folder)) {
            assertThat(onGarage.cli().fails(2, "cluster init"))
                    .contains("the store at " + garage.endpoint(), "ignores `If-None-Match: *`");
            assertThat(onGarage.bucket().firstKeys()).isEmpty();
            assertThat(folder.resolve("data")).doesNotExist();
        }
    }

    @Test
    void initMakesNoSecondLogBesideTheClusters() {
        anchor(cluster.init().start("data"));

        assertThat(cluster.cli().fails(2, "init --data second")).contains("already holds a log");
        assertThat(folder.resolve("second")).doesNotExist();
    }

    @Test
    void oldTokensThatArePutBackGetPastNoRestartOrCommand() {
        cluster.init().start("b").close();
        cluster.cli().token("ci");
        byte[] withCi = cluster.bucket().get("tokens").orElseThrow().bytes();
        cluster.cli().ok("token revoke ci");
        byte[] newest = cluster.bucket().get("tokens").orElseThrow().bytes();
        cluster.start("b").close();

        cluster.bucket().put("tokens", withCi, Bucket.Headers.PRIVATE, Bucket.Condition.NONE);

        for (String name : List.of("data", "b")) {
            Logs.assertFails(Code.STORE_DAMAGED, "is older than it was before", () -> cluster.start(name));
            for (String command : List.of("token create other", "cluster leave")) {
                assertThat(cluster.cli().run(command + " --data " + name).err())
                        .contains("is older than it was before");
            }
        }
        cluster.bucket().put("tokens", newest, Bucket.Headers.PRIVATE, Bucket.Condition.NONE);
        anchor(cluster.start("b"));
    }

    @Test
    void oldTokensThatArePutBackGetPastNoNewNodeAndNoCommandRunElsewhere() {
        // The writer is idle, and its next renewal is further off than the test waits.
        TestServer writer = cluster.set("renewal=10m").init().start("data");
        String[] ci = ServerHandle.bearer(cluster.cli().token("ci"));
        byte[] withCi = cluster.bucket().get("tokens").orElseThrow().bytes();
        cluster.cli().ok("token revoke ci --data elsewhere");
        byte[] newest = cluster.bucket().get("tokens").orElseThrow().bytes();
        ServerHandle.await(
                "a record with the withdrawal's serial",
                () -> cluster.bucket().firstKeys().stream()
                        .filter(key -> key.startsWith("journal/"))
                        .map(key -> new String(
                                cluster.bucket().get(key).orElseThrow().bytes(), UTF_8))
                        .anyMatch(record -> record.contains("\"tokens\":3")));
        writer.close();
        // The next writer carries the serial on.
        try (TestServer successor = cluster.start("b")) {
            anchor(successor);
        }
        cluster.bucket().put("tokens", withCi, Bucket.Headers.PRIVATE, Bucket.Condition.NONE);

        assertRefused(Code.STORE_DAMAGED, "it has serial 2, and the cluster has seen 3");
        for (String command : List.of("token list", "token create other", "token revoke operator")) {
            assertThat(cluster.cli().fails(1, command + " --data elsewhere")).contains("is older than it was before");
        }
        cluster.bucket().put("tokens", newest, Bucket.Headers.PRIVATE, Bucket.Condition.NONE);
        cluster.start("c").post("/v1/anchors", newManifest(), ci).expect(401);
    }
}
