package dev.ledgerwitness.server.internal.witness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ForeignLog;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WitnessTest {
    private static final String ADD = "/witness/add-checkpoint";

    @TempDir
    Path data;

    private final ForeignLog log = new ForeignLog("other.example/log");
    private final ForeignLog nextKey = new ForeignLog("other.example/log");
    private TestServer server;

    @BeforeEach
    void start() {
        server = TestServer.start(data, "witness_for=" + log.key() + "," + nextKey.key(), "keys.ml_dsa=true");
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private Answered add(long from, List<Hash> proof, SignedCheckpoint note) {
        return server.post(ADD, ForeignLog.request(from, proof, note));
    }

    private Answered latest() {
        return server.get("/witness/" + log.originHash() + "/checkpoint");
    }

    private Path stateFile(String suffix) {
        return data.resolve("witness").resolve(log.originHash() + suffix);
    }

    /** Trusts the foreign log, and needs every key of this witness. */
    private Policy policy() {
        List<Policy.Witness> keys = server.policy().witnesses();
        assertThat(keys).hasSize(2);
        return Policy.parse("log %s\nwitness a %s\nwitness b %s\ngroup both all a b\nquorum both\n"
                .formatted(log.key(), keys.get(0).key(), keys.get(1).key()));
    }

    @Test
    void cosignsAGrowingTreeAndShowsTheLatestToMonitors() {
        latest().expectProblem(404, "not_found", "cosigned nothing");
        long from = 0;
        for (long size : List.of(0L, 0L, 1L, 1L, 255L, 256L, 257L, 65_536L)) {
            String cosigned = log.checkpoint(size).text()
                    + server.post(ADD, log.request(from, size)).expect(200).text();
            assertThat(policy().verify(SignedCheckpoint.parse(cosigned.getBytes(UTF_8)))
                            .size())
                    .isEqualTo(size);
            assertThat(latest().text()).isEqualTo(cosigned);
            from = size;
        }
    }

    @Test
    void remembersItsSizeOverARestartAndNamesItInAConflict() {
        server.post(ADD, log.request(0, 10)).expect(200);
        server.restart();
        for (byte[] request : List.of(log.request(0, 20), log.request(9, 9), log.request(11, 20))) {
            Answered conflict = server.post(ADD, request).expect(409);
            assertThat(conflict.text()).isEqualTo("10\n");
            assertThat(conflict.header("Content-Type")).isEqualTo("text/x.tlog.size");
        }
        server.post(ADD, nextKey.request(10, 20)).expect(200);
    }

    @Test
    void needsAKnownOriginAndAGoodSignatureByATrustedKey() {
        ForeignLog stranger = new ForeignLog("other.example/log");
        server.post(ADD, new ForeignLog("third.example").request(0, 1))
                .expectProblem(404, "not_found", "third.example");
        server.post(ADD, stranger.request(0, 1)).expectProblem(403, "bad_checkpoint", "no signature by a key");
        add(0, List.of(), log.checkpoint(1).with(nextKey.checkpoint(2).signatures()))
                .expectProblem(403, "bad_checkpoint", "does not verify");
        latest().expect(404);

        add(0, List.of(), stranger.checkpoint(1).with(log.checkpoint(1).signatures()))
                .expect(200);
        assertThat(latest().text()).startsWith(log.checkpoint(1).text());
    }

    @Test
    void refusesWhatIsNotShownToExtendTheLatest() throws IOException {
        add(0, log.proof(3, 5), log.checkpoint(5)).expectProblem(422, "bad_proof", "consistency proof");
        server.post(ADD, log.request(0, 5)).expect(200);
        add(5, List.of(), log.checkpoint(9)).expectProblem(422, "bad_proof", "consistency proof");
        add(5, log.proof(3, 5), log.checkpoint(5)).expectProblem(422, "bad_proof", "consistency proof");
        server.post(ADD, log.fork().request(5, 9)).expectProblem(422, "bad_proof", "consistency proof");
        add(5, List.of(), log.checkpoint(4)).expectProblem(400, "malformed", "above the checkpoint's size");
        assertThat(stateFile(".fork")).doesNotExist();

        server.post(ADD, log.fork().request(5, 5)).expectProblem(422, "bad_proof", "has the root");
        assertThat(Files.readString(stateFile(".fork")))
                .contains(log.checkpoint(5).text(), log.fork().checkpoint(5).text());
        assertThat(latest().text()).startsWith(log.checkpoint(5).text());
    }

    @Test
    void anEmptyTreeMustHaveTheEmptyRoot() {
        Checkpoint wrong = new Checkpoint(log.key().name(), new TreeHead(0, Hash.sha256(new byte[1])));
        add(0, List.of(), log.sign(wrong)).expectProblem(422, "bad_proof", "has the root");
    }

    @Test
    void refusesABodyOfTheWrongForm() {
        String note = log.checkpoint(1).text();
        Map.of(
                        "",
                        "old SIZE",
                        "old 00\n\n" + note,
                        "leading zero",
                        "old 0\r\n\r\n" + note,
                        "whole number",
                        "old 0\nAAAA\n\n" + note,
                        "32 bytes",
                        "old 0\n" + (TreeHash.EMPTY.base64() + "\n").repeat(64) + "\n" + note,
                        "at most 63",
                        "old 0\n\n" + note.strip(),
                        "not a signed checkpoint")
                .forEach((body, reason) ->
                        server.post(ADD, body.getBytes(UTF_8)).expectProblem(400, "malformed", reason));
    }

    @Test
    void ofRequestsThatRaceFromOneSizeExactlyOneWins() {
        long from = 0;
        for (int round = 0; round < 8; round++) {
            long old = from;
            List<byte[]> requests = LongStream.rangeClosed(1, 12)
                    .mapToObj(more -> log.request(old, old + more))
                    .toList();
            List<Integer> statuses =
                    requests.stream().map(request -> server.sendAsync("POST", ADD, request)).toList().stream()
                            .map(reply -> reply.join().status())
                            .toList();
            assertThat(statuses).containsOnly(200, 409).containsOnlyOnce(200);
            from = old + 1 + statuses.indexOf(200);
            assertThat(policy().verify(SignedCheckpoint.parse(latest().body())).size())
                    .isEqualTo(from);
        }
    }

    @Test
    void replaysAreRateLimitedButAGrowingLogIsNot() {
        server.close();
        server = TestServer.start(data, "witness_for=" + log.key(), "limits.writes_per_second=1");
        LongStream.range(0, 10)
                .forEach(size -> server.post(ADD, log.request(size, size + 1)).expect(200));
        Stream.generate(() -> server.post(ADD, log.request(10, 10)))
                .limit(200)
                .filter(reply -> reply.status() != 200)
                .findFirst()
                .orElseThrow()
                .expectProblem(429, "rate_limited", "add nothing");
    }

    @Test
    void givesNoCosignatureThatItCouldNotStore() throws IOException {
        Files.writeString(data.resolve("witness"), "a file where the folder should be");
        server.post(ADD, log.request(0, 5)).expectProblem(503, "not_ready", "storage");
        latest().expect(404);
        Files.delete(data.resolve("witness"));
        server.post(ADD, log.request(0, 3)).expect(200);
    }

    @Test
    void aDamagedRecordStopsTheStartInsteadOfBeingForgotten() throws IOException {
        server.post(ADD, log.request(0, 57)).expect(200);
        Files.writeString(
                stateFile(".json"), Files.readString(stateFile(".json")).replace("\\n57\\n", "\\n17\\n"));
        assertThatThrownBy(server::restart).isInstanceOf(LedgerException.class).hasMessageContaining("is damaged");
    }

    @Test
    void neverCosignsItsOwnOriginEvenIfTheConfigListsIt() {
        NoteKey own = server.policy().logs().get(0).key();
        server.close();
        server = TestServer.start(data, "witness_for=" + own);
        add(0, List.of(), SignedCheckpoint.parse(server.get("/checkpoint").body()))
                .expectProblem(404, "not_found", "does not witness");
    }

    @Test
    void answersWhileItsOwnLogWaitsForItsQuorum(@TempDir Path other) {
        // The first server does not witness this one, so the quorum is never met.
        String refuser = server.policy().witnesses().get(0).key() + " " + server.url() + "/witness";
        try (TestServer waiting =
                TestServer.start(other, "witnesses=" + refuser, "quorum_timeout=100ms", "witness_for=" + log.key())) {
            byte[] manifest = new TestAuthor("unused", 1).manifest("a");
            waiting.postAsOperator("/v1/anchors", manifest).expectProblem(503, "quorum_unavailable", "witness");
            waiting.post(ADD, log.request(0, 5)).expect(200);
            waiting.get("/readyz").expect(503);
            waiting.get("/healthz").expect(200);
        }
    }
}
