package dev.ledgerwitness.server.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import dev.ledgerwitness.server.testing.Wire;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command in a JVM of its own, with the 256 MiB heap that the default limits must fit. */
class ServeCommandTest {
    @TempDir
    Path folder;

    @Test
    void printsHowToUseItAndOnSigtermAnswersTheRequestInFlight() throws IOException {
        Path data = folder.resolve("it's data");
        Map<String, String> logging =
                Map.of("LEDGER_SERVER_LOGGING_FORMAT", "json", "LEDGER_SERVER_LOGGING_LEVEL", "debug");
        try (ServerProcess server = ServerProcess.launch(ServerProcess.java(), data, logging)
                        .awaitReady();
                Wire wire = new Wire(server)) {
            assertThat(server.output())
                    .contains("Created the log " + server.origin())
                    .contains("ledger init --log " + server.url() + " --token-file '" + folder
                            + "/it'\\''s data/operator.token'");
            assertThat(Files.getPosixFilePermissions(server.tokenFile()))
                    .isEqualTo(PosixFilePermissions.fromString("rw-------"));
            byte[] manifest = new TestAuthor("unused", 1).manifest("a");
            wire.post(
                    "/v1/anchors", manifest.length, "Expect: 100-continue", "Authorization: Bearer " + server.token());
            wire.read().expect(100);

            server.terminate();
            ServerHandle.await("the port to close", () -> refusesConnections(server));
            wire.send(manifest).read().expect(201);
            server.awaitExit();
            assertThat(server.output()).doesNotContain(server.token(), "WARN", "ERROR");
            assertThat(server.output().lines().filter(line -> line.startsWith("{")))
                    .map(line -> Json.parse(line).asObject().string("message"))
                    .endsWith("stopped");
        }
        try (TestServer again = TestServer.start(data)) {
            assertThat(again.size()).isEqualTo(1);
        }
    }

    private static boolean refusesConnections(ServerHandle server) {
        try {
            new Wire(server).close();
            return false;
        } catch (IOException refused) {
            return true;
        }
    }

    @Test
    void aPortInUseIsNamedAndLeavesTheLogFree() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            String address = "127.0.0.1:" + taken.getLocalPort();
            assertThatThrownBy(() -> TestServer.start(folder, "listen=" + address))
                    .hasMessageContaining("cannot listen on " + address + ": address already in use");
        }
        try (TestServer server = TestServer.start(folder)) {
            server.get("/readyz").expect(200);
        }
    }

    @Test
    void goodRequestsGoOnAmongManyBadOnes() throws IOException {
        byte[] wide =
                ("{\"a\":[" + "{\"é€\":{}},".repeat(240_000) + "\"" + "x".repeat(4 << 20) + "\"]}").getBytes(UTF_8);
        List<byte[]> bad = List.of(
                wide, new byte[(8 << 20) + 1], "[".repeat(8 << 20).getBytes(UTF_8), Arrays.copyOf(wide, 2 << 20));
        List<Wire> slow = new ArrayList<>();
        Map<String, String> limits = Map.of(
                "LEDGER_SERVER_LIMITS_REQUEST_TIMEOUT", "4s", "LEDGER_SERVER_LIMITS_WRITES_PER_SECOND", "100000");
        try (ServerProcess server =
                ServerProcess.launch(ServerProcess.java(), folder, limits).awaitReady()) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            for (int i = 0; i < 200; i++) {
                slow.add(new Wire(server).post("/v1/anchors", 8 << 20).send(new byte[20_000]));
            }
            List<CompletableFuture<Answered>> refusals = IntStream.range(0, 24)
                    .mapToObj(i -> server.sendAsync("POST", "/v1/anchors", bad.get(i % bad.size())))
                    .toList();
            for (int i = 0; i < 20; i++) {
                server.post("/v1/anchors", author.manifest("good-" + i)).expect(201);
            }
            for (CompletableFuture<Answered> refusal : refusals) {
                assertThat(refusal.join().json().string("code"))
                        .isIn("malformed", "too_large", "overloaded", "request_timeout");
            }
            for (Wire wire : slow) {
                assertThat(wire.read().json().string("code")).isIn("request_timeout", "overloaded");
            }
            server.post("/v1/anchors", wide).expectProblem(400, "malformed", "is missing");
            server.post("/v1/anchors", author.manifest("largest", 40_000)).expect(201);
            assertThat(server.size()).isEqualTo(22);
            assertThat(server.output()).doesNotContain("ERROR", "OutOfMemory");
        } finally {
            for (Wire wire : slow) {
                wire.close();
            }
        }
    }
}
