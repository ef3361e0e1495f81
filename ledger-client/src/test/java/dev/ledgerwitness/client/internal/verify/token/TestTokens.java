package dev.ledgerwitness.client.internal.verify.token;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;

/** Tokens of the issuer {@code acme}, and registry files. Each key comes from its kid. */
public final class TestTokens {
    public static final String AUDIENCE = "https://api.example.test";
    public static final Instant NOW = TestClock.START;

    private TestTokens() {}

    public static JsonObject header(String kid) {
        return new JsonObject()
                .put("alg", "EdDSA")
                .put("kid", kid)
                .put("iss", "acme")
                .put("typ", "agent-attestation+jwt");
    }

    public static JsonObject claims() {
        return new JsonObject()
                .put("sub", "agent-1")
                .put("aud", AUDIENCE)
                .put("exp", days(3650).getEpochSecond());
    }

    public static String token(String kid) {
        return sign(header(kid), claims(), kid);
    }

    public static String sign(Object header, Object claims, String key) {
        String signed = encode(header.toString().getBytes(UTF_8)) + "."
                + encode(claims.toString().getBytes(UTF_8));
        return signed + "."
                + encode(TestAuthor.key(key).sign(signed.getBytes(UTF_8)).bytes());
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    public static Instant days(int fromNow) {
        return NOW.plus(Duration.ofDays(fromNow));
    }

    public static JsonObject key(String kid) {
        return new JsonObject()
                .put("kid", kid)
                .put("algorithm", "Ed25519")
                .put("public_key", encode(TestAuthor.key(kid).publicKey().bytes()))
                .put("status", "active")
                .put("issued_at", days(-200).toString())
                .put("expires_at", days(200).toString())
                .put("deprecated_at", Json.Literal.NULL)
                .put("revoked_at", Json.Literal.NULL);
    }

    /** A key that became {@code deprecated} or {@code revoked} on a day counted from now. */
    public static JsonObject key(String kid, String status, int day) {
        return key(kid).put("status", status).put(status + "_at", days(day).toString());
    }

    public static JsonObject issuer(JsonObject... keys) {
        return new JsonObject().put("issuer_id", "acme").put("status", "active").put("public_keys", array(keys));
    }

    public static Json array(Json... items) {
        return new Json.Array(List.of(items));
    }

    public static JsonObject rootKeys(JsonObject... keys) {
        return document().put("keys", array(keys));
    }

    public static JsonObject root() {
        return key("root").put("not_before", days(-1).toString());
    }

    public static JsonObject manifest(JsonObject... issuers) {
        return document().put("entries", array(issuers));
    }

    public static JsonObject revocations() {
        return document().put("revoked_keys", array()).put("revoked_issuers", array());
    }

    private static JsonObject document() {
        return new JsonObject()
                .put("schema_version", "1.0.0")
                .put("registry_id", "test")
                .put("expires_at", days(1).toString());
    }

    public static JsonObject signedByRoot(JsonObject document) {
        String value = encode(TestAuthor.key("root").sign(document.canonical()).bytes());
        return document.put(
                "signature",
                new JsonObject().put("algorithm", "Ed25519").put("kid", "root").put("value", value));
    }

    public static Path write(Path file, Json json) {
        DurableFiles.replace(file, json.pretty().getBytes(UTF_8));
        return file;
    }
}
