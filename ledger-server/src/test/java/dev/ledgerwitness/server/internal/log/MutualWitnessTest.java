package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.assertFails;
import static dev.ledgerwitness.server.internal.log.Logs.awaitThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.TestAuthor;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Three real servers, set up as docs/operators/witnesses.md says, each of which needs one of the other two. */
class MutualWitnessTest {
    private static final List<String> NAMES = List.of("a", "b", "c");

    private final Map<String, ServerProcess> running = new HashMap<>();
    private final Map<String, JsonObject> keys = new HashMap<>();
    private final Map<String, String> addresses = new HashMap<>();

    @TempDir
    Path folder;

    @AfterEach
    void stopAll() {
        running.values().forEach(ServerProcess::terminate);
        running.values().forEach(ServerProcess::close);
    }

    @Test
    void receiptsGoOnWithOneStoppedEndWithTwoAndComeBack() throws IOException {
        for (String name : NAMES) {
            keys.put(
                    name,
                    new ServerCli(folder)
                            .ok("init --json --data " + name + " --origin " + name + ".example/log")
                            .json());
        }
        try (ServerSocket a = freePort();
                ServerSocket b = freePort();
                ServerSocket c = freePort()) {
            Map.of("a", a, "b", b, "c", c)
                    .forEach((name, socket) -> addresses.put(name, "127.0.0.1:" + socket.getLocalPort()));
        }
        NAMES.forEach(this::launch);
        running.values().forEach(ServerProcess::awaitReady);
        running.values()
                .forEach(server ->
                        assertThat(receipt(server, manifest("first")).size()).isEqualTo(1));
        ServerProcess a = running.get("a");

        running.remove("b").close();
        assertThat(receipt(a, manifest("second")).cosignatures().keySet())
                .extracting(Policy.Witness::name)
                .containsExactly("own", "c.example/log/witness");

        assertThat(receipt(running.get("c"), manifest("second")).cosignatures().keySet())
                .extracting(Policy.Witness::name)
                .containsExactly("own", "a.example/log/witness");

        running.remove("c").close();
        byte[] third = manifest("third");
        a.postAsOperator("/v1/anchors", third).expectProblem(503, "quorum_unavailable", "the entry is kept");
        assertThat(a.size()).isEqualTo(2);

        // A backup holds the committed tree, which only the log itself has signed.
        new ServerCli(folder).ok("backup --data a unwitnessed");
        TestCli client = new TestCli(folder)
                .env(
                        "LEDGER_POLICY",
                        Files.writeString(folder.resolve("policy"), a.policy().text()));
        client.fails(1, "lacks the policy's quorum", "sync --log unwitnessed");
        assertThat(client.ok("sync").out()).contains("2 entries");

        launch("b");
        awaitThat("the log recovers by itself", () -> a.size() == 3);
        SignedCheckpoint note =
                a.postAsOperator("/v1/anchors", third).expect(200).proof().checkpoint();
        assertThat(a.policy().verify(note).size()).isEqualTo(3);
        SignedCheckpoint unwitnessed =
                new SignedCheckpoint(note.checkpoint(), note.signatures().subList(0, 2));
        assertFails(
                Code.BAD_CHECKPOINT,
                "lacks the policy's quorum of witnesses; cosigned by: own",
                () -> a.policy().verify(unwitnessed));
    }

    private static ServerSocket freePort() throws IOException {
        return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    }

    private static byte[] manifest(String packId) {
        return new TestAuthor("unused", 1).manifest(packId);
    }

    private static WitnessedCheckpoint receipt(ServerProcess server, byte[] manifest) {
        awaitThat(
                "a retry gets the receipt",
                () -> server.postAsOperator("/v1/anchors", manifest).status() / 100 == 2);
        return Logs.verify(
                server.policy(),
                server.postAsOperator("/v1/anchors", manifest).expect(200).proof());
    }

    private void launch(String name) {
        List<String> others =
                NAMES.stream().filter(other -> !other.equals(name)).toList();
        Map<String, String> settings = Map.of(
                "LEDGER_SERVER_LISTEN", addresses.get(name),
                "LEDGER_SERVER_QUORUM", "1",
                "LEDGER_SERVER_QUORUM_TIMEOUT", "1s",
                "LEDGER_SERVER_WITNESSES",
                        others.stream()
                                .map(other ->
                                        key(other, "witness_keys") + " http://" + addresses.get(other) + "/witness")
                                .collect(Collectors.joining(",")),
                "LEDGER_SERVER_WITNESS_FOR",
                        others.stream().map(other -> key(other, "log_keys")).collect(Collectors.joining(",")));
        running.put(name, ServerProcess.launch(ServerProcess.java(), folder.resolve(name), settings));
    }

    private String key(String name, String kind) {
        return keys.get(name).list(kind, Json::asString).get(0);
    }
}
