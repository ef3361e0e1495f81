package dev.ledgerwitness.client.internal.cli.verify;

import static dev.ledgerwitness.client.internal.verify.token.TestTokens.AUDIENCE;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.array;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.days;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.issuer;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.key;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.manifest;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.revocations;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.root;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.rootKeys;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.signedByRoot;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.token;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.internal.base.keyfiles.SavedAs;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TokenAgainstFilesTest {
    private static final String VERIFY = "verify-token --audience " + AUDIENCE;
    private static final String SIGNED = VERIFY + " --registry manifest.json --root-keys root-keys.json " + token("k");

    @TempDir
    Path dir;

    private TestCli cli;

    @BeforeEach
    void writeRegistry() {
        cli = new TestCli(dir).with(VerifyTokenCommand.class).clock(new TestClock());
        save("acme", issuer(key("k")));
        save("root-keys", rootKeys(root()));
        save("manifest", signedByRoot(manifest(issuer(key("k")))));
        save("revocations", signedByRoot(revocations()));
    }

    private void save(String name, Json json) {
        write(dir.resolve(name + ".json"), json);
    }

    @Test
    void thePublishedVectorsGetTheirResults() throws IOException {
        Path file = Path.of(System.getProperty("project.root")).resolve("../shared/vectors/oatr/key-rotation.json");
        assumeTrue(Files.exists(file), "needs ../shared/vectors/oatr");
        JsonObject vectors = Json.parse(Files.readAllBytes(file)).asObject();
        List<String> outcomes = new ArrayList<>();
        for (JsonObject vector : vectors.list("vectors", Json::asObject)) {
            save("issuer", vector.object("issuer"));
            for (JsonObject token : vector.list("attestations", Json::asObject)) {
                TestCli.Result result = cli.run(
                        "verify-token --json --registry issuer.json --audience https://api.example.com --at",
                        vectors.string("generated_at"),
                        token.string("token"));
                assertThat(result.exit())
                        .as(result.text())
                        .isEqualTo(token.string("expected_result").equals("pass") ? 0 : 1);
                outcomes.add(result.json().findNonNull("code", Json::asString).orElse("ok"));
            }
        }
        assertThat(outcomes)
                .containsExactly("ok", "ok", "grace_expired", "key_revoked", "ok", "ok", "key_revoked", "ok");
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "NO_BREAK_SPACE")
    void readsEveryFileAsPeopleSaveIt(SavedAs saved) throws IOException {
        for (String name : List.of("acme.json", "root-keys.json", "manifest.json", "revocations.json")) {
            saved.write(dir.resolve(name), Files.readString(dir.resolve(name)));
        }
        saved.write(dir.resolve("token"), token("k").replaceAll("(.{64})", "$1\n") + "\n");
        cli.ok(VERIFY + " --registry acme.json token");
        cli.ok(SIGNED);
    }

    @Test
    void takesTheTokenFromAnywhereAndNeverRepeatsIt() {
        String token = token("k");
        String line = VERIFY + " --registry acme.json";
        assertThat(cli.input("Authorization: Bearer " + token + "\r\n")
                        .ok(line, "-")
                        .out())
                .contains("VERIFIED token (tier T0)");
        assertThat(cli.ok(line, "Bearer " + token).text()).doesNotContain(token.substring(0, 30));
        assertThat(cli.fails(1, "bad_token", line, token.substring(0, 60)).text())
                .doesNotContain(token.substring(0, 30));
        assertThat(cli.fails(2, "neither a token nor a file", line, token.substring(2, 200))
                        .text())
                .doesNotContain(token.substring(2, 30));
        cli.fails(2, "\"token.jwt\" is neither", line, "token.jwt");
        cli.fails(2, "nowhere to look up", VERIFY, token);
    }

    @Test
    void theRootsOfTrustAreNamed() {

        cli.fails(2, "add --root-keys", VERIFY + " --registry manifest.json", token("k"));
        assertThat(cli.ok(VERIFY + " --registry .", token("k")).out()).contains("root keys came from the same folder");
        save("manifest", issuer(key("k")));
        cli.fails(2, "is not signed", SIGNED);
    }

    @Test
    void bothFilesNeedTheRootsSignature() throws IOException {
        save("revocations", signedByRoot(revocations()).put("expires_at", days(9).toString()));
        assertThat(cli.fails(2, "revocations.json names the root key", SIGNED, "--json")
                        .json()
                        .string("verdict"))
                .isEqualTo("undecided");
        save("revocations", signedByRoot(manifest()));
        cli.fails(2, "revoked_issuers", SIGNED);
        Files.delete(dir.resolve("revocations.json"));
        cli.fails(2, "revocations.json: no such file", SIGNED);
        save("manifest", signedByRoot(manifest()).put("entries", array(issuer(key("k")))));
        cli.fails(2, "manifest.json names the root key \"root\", which did not sign", SIGNED);
    }

    @Test
    void theRootMustBeValid() {
        Map.of(
                        rootKeys(root().put("status", "retired")), "is retired",
                        rootKeys(root().put("not_before", days(1).toString())), "is not valid before",
                        rootKeys(root().put("not_after", days(-1).toString())), "expired at",
                        rootKeys(root().put("kid", "other")), "is not in",
                        rootKeys(root()).put("registry_id", "other"), "root keys are for")
                .forEach((roots, cause) -> {
                    save("root-keys", roots);
                    assertThat(cli.fails(2, "malformed", SIGNED).text()).contains(cause);
                });
    }

    @Test
    void anExpiredFileDecidesOnlyRejections() {
        assertThat(cli.fails(3, "manifest.json expired", SIGNED, "--json", "--at", days(2))
                        .json()
                        .has("claims"))
                .isFalse();
        save("revocations", signedByRoot(revocations().put("expires_at", days(-1).toString())));
        cli.fails(3, "revocations.json expired", SIGNED);
        save("manifest", signedByRoot(manifest(issuer(key("k", "revoked", -1)))));
        cli.fails(1, "key_revoked", SIGNED);
    }

    @Test
    void theRevocationListOverridesTheManifest() {
        JsonObject entry =
                new JsonObject().put("issuer_id", "acme").put("kid", "other").put("reason", "key_compromise");
        save("revocations", signedByRoot(revocations().put("revoked_keys", array(entry))));
        cli.ok(SIGNED);
        save("revocations", signedByRoot(revocations().put("revoked_keys", array(entry.put("kid", "k")))));
        cli.fails(1, "key_revoked", SIGNED);
        save("revocations", signedByRoot(revocations().put("revoked_issuers", array(entry))));
        cli.fails(1, "issuer_revoked", SIGNED);
    }

    @Test
    void oneIssuersFaultFailsOnlyItsOwnTokens() {
        JsonObject faulty = issuer(key("k").put("public_key", "AAAA"));
        save("manifest", signedByRoot(manifest(faulty)));
        cli.fails(2, "issuer \"acme\": public_keys[0]", SIGNED);
        save("manifest", signedByRoot(manifest(faulty.put("issuer_id", "other"), issuer(key("k")))));
        cli.ok(SIGNED);
    }

    @Test
    void everyNameMustHold() {
        cli.ok(SIGNED, "--author=acme", "--fingerprint", TestAuthor.fingerprint("k"));
        cli.fails(1, "untrusted_signer", SIGNED, "--author=other", "--any-signer");
        cli.fails(1, "untrusted_signer", SIGNED, "--author=acme", "--fingerprint", TestAuthor.fingerprint("other"));
        cli.fails(2, "only a log knows", SIGNED, "--author=7");
        cli.fails(2, "only a log knows", SIGNED, "--master", TestAuthor.fingerprint("k"));
        save("lock", Json.parse("{\"signer_policy\": {\"mode\": \"allowlist\", \"allowed_fingerprints\": []}}"));
        cli.fails(1, "untrusted_signer", SIGNED, "--lock=lock.json");
    }
}
