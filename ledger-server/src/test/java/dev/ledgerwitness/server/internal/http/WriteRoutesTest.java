package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import dev.ledgerwitness.server.testing.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class WriteRoutesTest {
    private static final String ANCHORS = "/v1/anchors";
    private static final String STATEMENTS = "/v1/statements";
    private static final String[] WRONG_TOKEN = {"Authorization", "Bearer not-the-token-at-all"};

    @TempDir
    Path data;

    @Test
    void aReceiptProvesItsEntryAndARepeatGetsTheFirstPlace() {
        try (TestServer server = TestServer.start(data, "origin=log.example/\"quoted\"\\name")) {
            byte[] manifest = TestAuthor.pinned(server, 1).manifest("päck");
            Answered first = server.post(ANCHORS, manifest, "Content-Type", "application/x-www-form-urlencoded")
                    .expect(201);
            Leaf leaf = Leaf.parse(first.proof().leaf());
            assertThat(first.proof().verifyWithoutQuorum(server.policy()).size())
                    .isEqualTo(2);
            assertThat(leaf.entry()).isEqualTo(VerifiedManifest.verify(manifest).anchor());
            assertThat(first.json().natural("index")).isEqualTo(1);
            assertThat(first.json().string("leaf_hash")).isEqualTo(leaf.hash().hex());
            assertThat(first.json().string("logged_at", Timestamps::parse)).isEqualTo(leaf.loggedAt());

            server.restart();
            Answered again =
                    server.post(ANCHORS, manifest, "Accept", "text/plain", "Content-Type", "multipart/form-data");
            assertThat(ProofFile.parse(again.expect(200).body()).leaf()).isEqualTo(leaf.bytes());
            assertThat(again.header("Content-Type")).startsWith("text/plain");
        }
    }

    @Test
    void aReceiptInJsonHoldsTheProofFileByteForByte() {
        try (TestServer server = TestServer.start(data, "origin=log.example/\"quoted\"\\name")) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            for (String pack : List.of("a", "b", "c")) {
                Answered receipt = server.post(ANCHORS, author.manifest(pack)).expect(201);

                assertThat(receipt.json().string("proof"))
                        .isEqualTo(receipt.proof().text());
                assertThat(receipt.proof().verifyWithoutQuorum(server.policy()).size())
                        .isEqualTo(server.size());
            }
        }
    }

    @Test
    void aPinNeedsATokenAndAnAnchorNeedsARegisteredKeyOrAToken() {
        try (TestServer server = TestServer.start(data)) {
            TestAuthor author = new TestAuthor(server.origin(), 1);
            Answered refused =
                    server.post(STATEMENTS, author.pin()).expectProblem(401, "unauthorized", "none was sent");
            assertThat(refused.header("WWW-Authenticate")).isEqualTo("Bearer");
            Answered wrong =
                    server.post(STATEMENTS, author.pin(), WRONG_TOKEN).expectProblem(401, "unauthorized", "wrong");
            assertThat(wrong.text()).doesNotContain("not-the-token");
            server.post(ANCHORS, author.manifest("a")).expectProblem(403, "unregistered_key", "key");
            server.post(ANCHORS, author.manifest("a"), WRONG_TOKEN).expectProblem(401, "unauthorized", "wrong");
            assertThat(server.size()).isZero();

            server.postAsOperator(ANCHORS, author.manifest("a")).expect(201);
            server.postAsOperator(STATEMENTS, author.pin()).expect(201);
            server.post(ANCHORS, author.manifest("b")).expect(201);
            server.post(STATEMENTS, author.revocation(), WRONG_TOKEN).expect(201);
            server.postAsOperator(ANCHORS, author.manifest("c")).expectProblem(403, "key_revoked", "revoked");
        }
    }

    @Test
    void eachSettingOpensOnlyItsOwnDoor() {
        try (TestServer server = TestServer.start(data, "anchors=open")) {
            TestAuthor author = new TestAuthor(server.origin(), 1);
            server.post(ANCHORS, author.manifest("a")).expect(201);
            server.post(STATEMENTS, author.pin()).expect(401);
        }
        try (TestServer server = TestServer.start(data, "registration=open")) {
            TestAuthor author = new TestAuthor(server.origin(), 1);
            server.post(ANCHORS, author.manifest("a")).expect(403);
            server.post(STATEMENTS, author.pin()).expect(201);
        }
    }

    @Test
    void refusalsHaveTheirStatusAndChangeNothing() {
        try (TestServer server = TestServer.start(data)) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            TestAuthor impostor = new TestAuthor(server.origin(), author.id(), author.key(), author.key());
            byte[] changed = new String(author.manifest("good"), UTF_8)
                    .replace("good", "evil")
                    .getBytes(UTF_8);
            server.post(ANCHORS, changed).expectProblem(400, "bad_signature", "changed after it was signed");
            server.post(ANCHORS, new byte[0]).expectProblem(400, "malformed", "found nothing");
            server.post(ANCHORS, "[".repeat(100_000).getBytes(UTF_8)).expectProblem(413, "too_large", "64 levels");
            server.post(ANCHORS, new byte[] {'{', (byte) 0xC3}).expectProblem(400, "malformed", "UTF-8");
            server.post(ANCHORS, changed, "Content-Encoding", "gzip")
                    .expectProblem(400, "malformed", "Content-Encoding");
            server.post(ANCHORS, new byte[(8 << 20) + 1]).expectProblem(413, "too_large", "8 MiB");
            server.post(STATEMENTS, new byte[(16 << 10) + 1]).expectProblem(413, "too_large", "16 KiB");
            server.post(STATEMENTS, author.manifest("a")).expectProblem(400, "malformed", "unknown member");
            server.post(STATEMENTS, impostor.revocation()).expectProblem(400, "bad_signature", "master");
            server.post(STATEMENTS, new TestAuthor(server.origin(), 2).revocation())
                    .expectProblem(409, "unknown_author", "2");
            server.postAsOperator(STATEMENTS, new TestAuthor(server.origin(), 1).pin())
                    .expectProblem(409, "author_exists", "1");
            server.postAsOperator(STATEMENTS, new TestAuthor("other.example", 2).pin())
                    .expectProblem(409, "wrong_origin", "other.example");
            assertThat(server.size()).isEqualTo(1);
        }
    }

    @Test
    void copiesSentAtOnceMakeOneEntryEvenIfSomeSendersLeave() throws IOException {
        try (TestServer server = TestServer.start(data)) {
            byte[] manifest = TestAuthor.pinned(server, 1).manifest("large", 300);
            List<CompletableFuture<Answered>> replies = new ArrayList<>();
            for (int i = 0; i < 20; i++) {
                replies.add(server.sendAsync("POST", ANCHORS, manifest));
                try (Wire leaver = new Wire(server)) {
                    leaver.post(ANCHORS, manifest.length).send(manifest);
                }
            }
            assertThat(replies)
                    .allSatisfy(
                            reply -> assertThat(reply.join().proof().index()).isEqualTo(1));
            assertThat(server.size()).isEqualTo(2);
            ServerHandle.await(
                    "the budget to be whole",
                    () -> server.metric("ledger_http_in_flight_bytes{kind=\"request\"}") == 0);
        }
    }

    @Test
    void anAddressOverItsRateCanStillRevokeOrUseAToken() {
        try (TestServer server = TestServer.start(data, "limits.writes_per_second=1")) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            // Nobody here is a trusted proxy, so a new forwarded address each time changes nothing.
            IntStream.range(0, 200)
                    .mapToObj(i -> server.post(ANCHORS, author.manifest("a"), "X-Forwarded-For", "192.0.2." + i))
                    .filter(reply -> reply.status() >= 400)
                    .findFirst()
                    .orElseThrow()
                    .expectProblem(429, "rate_limited", "a second without a token");
            server.postAsOperator(ANCHORS, author.manifest("b")).expect(201);
            server.post(STATEMENTS, author.revocation()).expect(201);
        }
    }

    @Test
    void behindATrustedProxyEachForwardedAddressHasItsOwnRate() {
        try (TestServer server = TestServer.start(data, "limits.writes_per_second=1", "trusted_proxies=127.0.0.0/8")) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            for (int i = 0; i < 20; i++) {
                server.post(ANCHORS, author.manifest("p" + i), "X-Forwarded-For", "192.0.2." + i)
                        .expect(201);
            }
        }
    }
}
