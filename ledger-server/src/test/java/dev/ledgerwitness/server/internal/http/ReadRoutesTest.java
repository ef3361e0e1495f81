package dev.ledgerwitness.server.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import dev.ledgerwitness.server.testing.Wire;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Reads a log of: a pin (0), 300 anchors, another pin (301), a rotation (302) and a revocation (303). */
class ReadRoutesTest {
    private static final int SIZE = 304;
    private static final Instant EXPIRY = Instant.parse("2999-01-01T00:00:00Z");
    private static final SigningKey NEXT_KEY = SigningKey.generate(new SecureRandom());

    private static TestServer server;
    private static TestAuthor author;
    private static List<JsonObject> entries;

    @BeforeAll
    static void fill(@TempDir Path data) {
        server = TestServer.start(data, "public_url=https://log.example/main/");
        author = TestAuthor.pinned(server, 7);
        for (int i = 0; i < 300; i++) {
            server.postAsOperator("/v1/anchors", author.manifest("pack-" + i)).expect(201);
        }
        TestAuthor.pinned(server, -1);
        KeyClaim next = author.claim(NEXT_KEY, "second", Optional.of(EXPIRY));
        Statement rotation = new Statement.Rotation(
                author.origin(),
                author.id(),
                1,
                0,
                1,
                next,
                Optional.of(new Version(5)),
                Optional.of(Duration.ofDays(1)));
        server.post("/v1/statements", author.sign(rotation)).expect(201);
        server.post("/v1/statements", author.revocation()).expect(201);
        entries = server.get("/v1/entries").json().list("entries", Json::asObject);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    private static Hash leafHash(int index) {
        return entries.get(index).string("leaf_hash", Hash::fromHex);
    }

    private static TreeHead head(int size) {
        Frontier tree = Frontier.empty();
        IntStream.range(0, size).forEach(index -> tree.append(leafHash(index)));
        return tree.head();
    }

    private static List<Hash> hashes(String path) {
        return server.get(path).expect(200).json().list("hashes", hash -> Hash.fromBase64(hash.asString()));
    }

    /** Follows {@code next} to the end. */
    private static List<Long> indexes(String path) {
        List<Long> indexes = new ArrayList<>();
        for (Optional<Long> start = Optional.of(0L); start.isPresent(); ) {
            JsonObject page =
                    server.get(path + "&start=" + start.get()).expect(200).json();
            indexes.addAll(page.list("entries", entry -> entry.asObject().natural("index")));
            start = page.find("next", Json::asNatural);
        }
        return indexes;
    }

    private static byte[] gunzip(Answered reply) throws IOException {
        assertThat(reply.header("Content-Encoding")).isEqualTo("gzip");
        return new GZIPInputStream(new ByteArrayInputStream(reply.body())).readAllBytes();
    }

    @Test
    void entriesAreTheLeavesUnderTheCheckpoint() {
        Answered checkpoint = server.get("/checkpoint");
        assertThat(checkpoint.header("Cache-Control")).isEqualTo("no-store");
        assertThat(server.policy()
                        .verify(SignedCheckpoint.parse(checkpoint.body()))
                        .head())
                .isEqualTo(head(SIZE));
        for (int index : List.of(0, 255, 256, SIZE - 1)) {
            JsonObject entry = server.get("/v1/entries/" + index).json();
            byte[] leaf = entry.string("leaf", Encodings::fromBase64);
            assertThat(entry).isEqualTo(entries.get(index));
            assertThat(TreeHash.leaf(leaf)).isEqualTo(leafHash(index));
            assertThat(entry.object("entry").canonical()).isEqualTo(leaf);
            ProofFile proof = ProofFile.parse(
                    server.get("/v1/entries/" + index + "/proof").body());
            assertThat(proof.verifyWithoutQuorum(server.policy()).size()).isEqualTo(SIZE);
            assertThat(proof.leaf()).isEqualTo(leaf);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 255, 256, 257, SIZE})
    void provesAnySizeUpToThePublishedOne(int size) {
        for (int index : List.of(0, size / 2, size - 1)) {
            InclusionProof proof = new InclusionProof(hashes("/v1/proofs/inclusion?index=" + index + "&size=" + size));
            assertThat(proof.proves(index, leafHash(index), head(size))).isTrue();
        }
        ConsistencyProof proof = new ConsistencyProof(hashes("/v1/proofs/consistency?from=" + size + "&to=" + SIZE));
        assertThat(proof.proves(head(size), head(SIZE))).isTrue();
        assertThat(hashes("/v1/proofs/consistency?from=0&to=" + size)).isEmpty();
        assertThat(hashes("/v1/proofs/consistency?from=" + size + "&to=" + size))
                .isEmpty();
    }

    @Test
    void pagesJoinUp() {
        assertThat(indexes("/v1/entries?limit=76"))
                .isEqualTo(LongStream.range(0, SIZE).boxed().toList());
        assertThat(indexes("/v1/key-entries?limit=1")).containsExactly(0L, 301L, 302L, 303L);
        assertThat(indexes("/v1/key-entries?end=303")).containsExactly(0L, 301L, 302L);
        assertThat(server.get("/v1/entries?start=" + SIZE).text()).isEqualTo("{\"entries\":[]}\n");
    }

    @Test
    void findsAnchorsByEachFilter() {
        JsonObject anchor = entries.get(42).object("entry").object("body");
        List<Long> all = LongStream.rangeClosed(1, 300).boxed().toList();
        for (String digest : List.of("manifest_sha256", "pack_root_sha256")) {
            assertThat(indexes("/v1/anchors?" + digest + "=" + anchor.string(digest)))
                    .containsExactly(42L);
        }
        assertThat(indexes("/v1/anchors?limit=128&signer_pubkey_sha256=" + anchor.string("signer_pubkey_sha256")))
                .isEqualTo(all);
        assertThat(indexes("/v1/anchors?limit=128&author=7")).isEqualTo(all);
        assertThat(indexes("/v1/anchors?author=team-7")).isEqualTo(all);
        assertThat(indexes("/v1/anchors?author=nobody")).isEmpty();
    }

    @Test
    void tilesAreImmutableAndBundlesAreCompressedWhenAsked() throws IOException {
        Answered tile = server.get("/tile/0/001.p/48").expect(200);
        assertThat(tile.header("Cache-Control")).contains("immutable");
        assertThat(tile.header("Content-Type")).isEqualTo("application/octet-stream");
        assertThat(tile.body())
                .hasSize(48 * Hash.LENGTH)
                .startsWith(leafHash(256).bytes());
        assertThat(server.get("/tile/1/000.p/1").body())
                .isEqualTo(head(256).root().bytes());

        Answered bundle = server.get("/tile/entries/000", "Accept-Encoding", "gzip;q=0, br");
        assertThat(bundle.header("Vary")).isEqualTo("Accept-Encoding");
        assertThat(TreeHash.leaf(EntryBundle.decode(bundle.body(), 256).get(255)))
                .isEqualTo(leafHash(255));
        assertThat(gunzip(server.get("/tile/entries/000", "Accept-Encoding", "br, GZIP")))
                .isEqualTo(bundle.body());
        assertThat(gunzip(server.get("/v1/entries", "Accept-Encoding", "gzip")))
                .isEqualTo(server.get("/v1/entries").body());
    }

    @Test
    void headGivesTheLengthWithoutTheBody() {
        Answered head = server.send("HEAD", "/tile/0/000", null).expect(200);
        assertThat(head.header("Content-Length")).isEqualTo("8192");
        assertThat(head.body()).isEmpty();
    }

    @Test
    void anAuthorShowsAllThatHappenedToEachEpoch() {
        JsonObject json = server.get("/v1/authors/team-7").json();
        assertThat(server.get("/v1/authors/7").json()).isEqualTo(json);
        assertThat(json.string("master_key_sha256"))
                .isEqualTo(author.master().publicKey().fingerprint().hex());
        List<JsonObject> epochs = json.list("epochs", Json::asObject);
        assertThat(epochs)
                .extracting(epoch -> epoch.string("kid") + " " + epoch.string("status") + " " + epoch.object("window"))
                .containsExactly("first revoked {\"from\":\"0\",\"until\":\"5\"}", "second active {\"from\":\"5\"}");
        assertThat(epochs.get(0).list("deprecations", spell -> spell.asObject().natural("index")))
                .containsExactly(302L);
        assertThat(epochs.get(0).object("revocation").natural("index")).isEqualTo(303);
        assertThat(epochs.get(0).object("revocation").string("reason")).isEqualTo("retired");
        assertThat(epochs.get(1).string("expires_at", Timestamps::parse)).isEqualTo(EXPIRY);
    }

    @Test
    void authorsArePagedByUnsignedIdAndFoundByKey() {
        JsonObject first = server.get("/v1/authors?limit=1").json();
        JsonObject second =
                server.get("/v1/authors?start=" + first.string("next")).json();
        assertThat(ids(first)).containsExactly("7");
        assertThat(ids(second)).containsExactly("18446744073709551615");
        assertThat(second.has("next")).isFalse();
        assertThat(ids(server.get("/v1/authors?key_sha256="
                                + NEXT_KEY.publicKey().fingerprint().hex())
                        .json()))
                .containsExactly("7");
        assertThat(ids(server.get("/v1/authors?key_sha256=" + "0".repeat(64)).json()))
                .isEmpty();
    }

    private static List<String> ids(JsonObject page) {
        return page.list("authors", item -> item.asObject().string("author"));
    }

    @Test
    void thePolicyHasTheConfiguredUrlWhateverTheHostHeader() throws IOException {
        try (Wire wire = new Wire(server)) {
            Answered reply = wire.send("GET /v1/policy HTTP/1.1\r\nHost: other.example\r\n\r\n")
                    .read();
            assertThat(Policy.parse(reply.body()).logs().get(0).url()).contains("https://log.example/main");
        }
    }

    @Test
    void aClientThatPipelinesWithoutReadingStillGetsEveryReplyAndHoldsLittleMemory() throws IOException {
        int count = 150;
        try (Wire wire = new Wire(server)) {
            wire.send("GET /v1/entries HTTP/1.1\r\nHost: test\r\n\r\n".repeat(count));
            String held = "ledger_http_in_flight_bytes{kind=\"reply\"}";
            ServerHandle.await("replies to back up", () -> server.metric(held) > 0);
            for (int i = 0; i < count; i++) {
                assertThat(server.metric(held)).isLessThan(2 << 20);
                wire.read().expect(200);
            }
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            /v1/entries/304 | 404 | not_found | 304
            /v1/entries/304/proof | 404 | not_found | 304
            /v1/entries/-1 | 400 | malformed | index: "-1" is not a whole number
            /v1/entries/9223372036854775808 | 400 | malformed | above the largest value
            /v1/entries/%1b%5b2J | 400 | malformed | \\u001b[2J
            /v1/entries?start=x | 400 | malformed | start: "x"
            /v1/entries?limit=0 | 400 | malformed | 1 to 1000
            /v1/entries?limit=1001 | 400 | malformed | 1 to 1000
            /v1/entries?strat=1 | 400 | malformed | unknown query parameter "strat"
            /v1/entries?start=1&start=2 | 400 | malformed | more than once
            /v1/anchors | 400 | malformed | exactly one of
            /v1/anchors?author=7&manifest_sha256=0 | 400 | malformed | exactly one of
            /v1/anchors?manifest_sha256=abc | 400 | malformed | 64 hex digits
            /v1/authors/8 | 404 | not_found | no author "8"
            /v1/authors/99999999999999999999 | 400 | malformed | above the largest value
            /v1/authors/A%20B | 400 | malformed | cannot name an author
            /v1/proofs/inclusion?index=1 | 400 | malformed | size is missing
            /v1/proofs/inclusion?index=5&size=5 | 404 | not_found | no entry 5
            /v1/proofs/inclusion?index=0&size=305 | 404 | not_found | 305
            /v1/proofs/consistency?from=9&to=8 | 400 | malformed | 9
            /v1/proofs/consistency?from=0&to=305 | 404 | not_found | 305
            /tile/0/001 | 404 | not_found | tile/0/001
            /tile/0/001.p/49 | 404 | not_found | tile/0/001.p/49
            /tile/63/x999/x999/x999/x999/x999/999 | 404 | not_found | tile/63
            /tile/0/1 | 404 | not_found | not a tile path
            /tile/ | 404 | not_found | not a tile path
            /v2/entries | 404 | not_found | no route
            """)
    void refusesABadReadByName(String path, int status, String code, String reason) {
        server.get(path).expectProblem(status, code, reason);
    }
}
