package dev.ledgerwitness.server.internal.explorer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the server gives the page. These need no browser. */
class ExplorerRoutesTest {
    @TempDir
    Path data;

    private TestServer server;

    @BeforeEach
    void start() {
        server = TestServer.start(data);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    @Test
    void thePageComesWithAStrictPolicyAndIsRevalidated() {
        Answered page = server.get("/").expect(200);

        assertThat(page.header("Content-Type")).isEqualTo("text/html; charset=utf-8");
        assertThat(page.header("Content-Security-Policy"))
                .contains("default-src 'none'", "script-src 'self'", "frame-ancestors 'none'", "trusted-types 'none'")
                .doesNotContain("unsafe");
        assertThat(page.header("Cache-Control")).isEqualTo("no-cache");
        server.get("/", "If-None-Match", page.header("ETag")).expect(304);
        server.get("/explorer/app.js", "If-None-Match", page.header("ETag")).expect(200);
        assertThat(server.send("HEAD", "/", null).expect(200).header("Content-Length"))
                .isEqualTo(Integer.toString(page.body().length));
    }

    @Test
    void onlyThePagesOwnFilesAreServed() {
        assertThat(server.get("/explorer/verify/json.js").expect(200).header("Content-Type"))
                .startsWith("text/javascript");
        for (String name : List.of("", "missing.js", "ExplorerPages.class", "..%2fhttp/openapi.json", "verify/")) {
            server.get("/explorer/" + name).expectProblem(404, "not_found", "no route");
        }
        server.post("/", new byte[0]).expectProblem(405, "method_not_allowed", "POST");
    }

    @Test
    void anAnchorIsJudgedAtItsPlaceAndAKeyAtThePresent() {
        TestAuthor author = new TestAuthor(server.origin(), 1);
        String key = "/v1/keys/" + author.key().publicKey().fingerprint().hex() + "/standing";
        server.postAsOperator("/v1/anchors", author.manifest("adopted")).expect(201);
        assertThat(standings("0").get(0).compact()).isEqualTo("{\"standing\":\"unregistered\",\"index\":0}");
        assertThat(server.get(key + "?author=1").json().string("code")).isEqualTo("wrong_author");

        server.postAsOperator("/v1/statements", author.pin()).expect(201);
        KeyClaim next = author.claim(SigningKey.generate(new SecureRandom()), "next", Optional.empty());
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
        server.post("/v1/anchors", author.manifest("in grace")).expect(201);
        assertThat(server.get(key + "?author=1&version=4").json().string("standing"))
                .isEqualTo("good");
        assertThat(server.get(key + "?author=1&version=5").json().string("code"))
                .isEqualTo("version_outside_window");

        server.post("/v1/statements", author.revocation()).expect(201);
        assertThat(server.get(key).expect(200).json().string("code")).isEqualTo("key_revoked");
        List<JsonObject> both = standings("3,0");
        assertThat(both)
                .map(json -> json.natural("index") + " " + json.string("standing") + " " + json.has("grace_ends_at"))
                .containsExactly("3 good true", "0 good false");
        assertThat(both.get(0).object("signer").compact())
                .isEqualTo(
                        "{\"author\":\"1\",\"name\":\"team-1\",\"epoch\":0,\"kid\":\"first\",\"status\":\"revoked\"}");
    }

    @Test
    void badQuestionsAreRefusedByName() {
        TestAuthor author = TestAuthor.pinned(server, 1);
        server.post("/v1/anchors", author.manifest("a")).expect(201);

        assertThat(standings("1,".repeat(199) + "1")).hasSize(200);
        server.get("/v1/standings?indexes=" + "1,".repeat(200) + "1").expectProblem(400, "malformed", "at most 200");
        server.get("/v1/standings").expectProblem(400, "malformed", "indexes is missing");
        server.get("/v1/standings?indexes=1,").expectProblem(400, "malformed", "indexes");
        server.get("/v1/standings?indexes=1,0").expectProblem(400, "malformed", "entry 0 is a key entry");
        server.get("/v1/standings?indexes=2").expectProblem(404, "not_found", "no entry 2");
        server.get("/v1/keys/abc/standing").expectProblem(400, "malformed", "key_sha256");
    }

    private List<JsonObject> standings(String indexes) {
        return server.get("/v1/standings?indexes=" + indexes).expect(200).json().list("standings", Json::asObject);
    }
}
