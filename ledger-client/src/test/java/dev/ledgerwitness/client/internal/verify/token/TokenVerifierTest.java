package dev.ledgerwitness.client.internal.verify.token;

import static dev.ledgerwitness.client.internal.verify.token.TestTokens.AUDIENCE;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.NOW;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.array;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.claims;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.days;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.header;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.issuer;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.key;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.sign;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.token;
import static dev.ledgerwitness.client.internal.verify.token.TestTokens.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.client.internal.thirdparty.oatr.IssuerRegistry;
import dev.ledgerwitness.client.internal.verify.report.Report;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TokenVerifierTest {
    private static final TokenExpectation EXPECTED = TokenExpectation.audience(AUDIENCE);

    @TempDir
    Path dir;

    private final TestClock clock = new TestClock();

    private TokenVerifier verifier(JsonObject issuer) {
        return new TokenVerifier(
                Optional.empty(),
                Optional.of(IssuerRegistry.readIssuer(write(dir.resolve("acme.json"), issuer))),
                clock);
    }

    private Report verify(String token) {
        return verifier(issuer(key("k"))).verify(token, EXPECTED);
    }

    private static void assertRefused(Report report, Code code, String cause) {
        assertThat(report.code()).as(report.toString()).contains(code);
        assertThat(report.message()).contains(cause);
        assertThat(report.json().has("claims")).isFalse();
    }

    @Test
    void givesTheClaimsOfAGoodToken() {
        Report report = verify(token("k"));
        assertThat(report.isVerified()).isTrue();
        assertThat(report.json().object("claims")).isEqualTo(claims());
        assertThat(report.signerKey()).contains(TestAuthor.fingerprint("k"));
        assertThat(verify(sign(header("k"), claims().put("aud", array(Json.of("x"), Json.of(AUDIENCE))), "k"))
                        .isVerified())
                .isTrue();
    }

    @Test
    void refusesEachBadHeader() {
        Map<Object, String> causes = Map.of(
                header("k").put("alg", "HS256"), "only EdDSA",
                header("k").put("alg", "none"), "cannot be parsed",
                header("k").without("iss"), "must name its issuer",
                header("k").without("kid"), "must name its issuer",
                header("k").put("iss", 7), "must name its issuer",
                header("k").put("crit", array(Json.of("x"))), "header extension",
                header("k").put("b64", false), "header extension",
                header("k").compact().replace("{", "{\"iss\":null,"), "iss");
        causes.forEach((header, cause) -> assertRefused(verify(sign(header, claims(), "k")), Code.BAD_TOKEN, cause));
    }

    @Test
    void refusesEachBadClaim() {
        Map<Object, String> causes = Map.of(
                claims().put("aud", AUDIENCE + "/"), "not for",
                claims().without("aud"), "no audience",
                claims().without("exp"), "has no exp",
                claims().put("exp", Json.Literal.NULL), "has no exp",
                claims().put("exp", "tomorrow"), "cannot be parsed",
                claims().put("exp", days(1).toEpochMilli()), "not a time in seconds",
                claims().put("nbf", Long.MAX_VALUE), "not a time in seconds",
                claims().put("nbf", NOW.getEpochSecond() + 1), "not valid before",
                claims().put("iss", "other"), "another in its payload",
                "[".repeat(50), "bad payload");
        causes.forEach((claims, cause) -> assertRefused(verify(sign(header("k"), claims, "k")), Code.BAD_TOKEN, cause));
    }

    @Test
    void anyValueInAnyMemberGetsAVerdict() {
        TokenVerifier verifier = verifier(issuer(key("k")));
        for (String value : List.of(
                "null",
                "1e999",
                "\"\"",
                "[]",
                "[null]",
                "[1]",
                "{}",
                "{\"kty\":\"OKP\"}",
                "{\"kty\":\"RSA\",\"n\":\"\",\"e\":\"\",\"oth\":[{}]}",
                "true")) {
            for (String name : List.of(
                    "alg", "typ", "kid", "iss", "crit", "jwk", "jku", "x5c", "x5t", "b64", "aud", "exp", "nbf", "iat",
                    "sub")) {
                Json odd = Json.parse(value);
                assertThat(verifier.verify(sign(header("k").put(name, odd), claims(), "thief"), EXPECTED)
                                .code())
                        .isPresent();
                assertThat(verifier.verify(sign(header("k"), claims().put(name, odd), "k"), EXPECTED.withNonce("n"))
                                .code())
                        .isPresent();
            }
        }
    }

    @Test
    void aTokenHasOneSpelling() {
        String good = token("k");
        TokenVerifier verifier = verifier(issuer(key("k")));
        for (int i = 0; i < good.length(); i++) {
            String changed = good.substring(0, i) + (char) (good.charAt(i) + 1) + good.substring(i + 1);
            assertThat(verifier.verify(changed, EXPECTED).isVerified())
                    .as(changed)
                    .isFalse();
        }
        assertRefused(verify(good + "=="), Code.BAD_TOKEN, "not canonical");
        assertRefused(verify(good.substring(0, good.lastIndexOf('.') + 1)), Code.BAD_TOKEN, "no signature");
        assertRefused(verify(""), Code.BAD_TOKEN, "is empty");
        assertRefused(verify("a.b"), Code.BAD_TOKEN, "three parts");
        assertRefused(verify("a".repeat(70_000)), Code.TOO_LARGE, "64 KiB");
        assertRefused(verify(sign(header("k"), claims(), "thief")), Code.BAD_SIGNATURE, "was not signed by key");
    }

    @Test
    void theNonceMustMatch() {
        TokenVerifier verifier = verifier(issuer(key("k")));
        String token = sign(header("k"), claims().put("nonce", "n1"), "k");
        assertThat(verifier.verify(token, EXPECTED.withNonce("n1")).isVerified())
                .isTrue();
        assertRefused(verifier.verify(token, EXPECTED.withNonce("n2")), Code.BAD_TOKEN, "another nonce");
        assertRefused(verifier.verify(token("k"), EXPECTED.withNonce("n1")), Code.BAD_TOKEN, "no nonce");
        assertThatThrownBy(() -> EXPECTED.withNonce("")).hasMessageContaining("is empty");
    }

    @Test
    void eachLimitEndsAtItsInstant() {
        assertEndsAt(
                issuer(key("k")),
                sign(header("k"), claims().put("exp", days(1).getEpochSecond()), "k"),
                1,
                Code.TOKEN_EXPIRED);
        assertEndsAt(issuer(key("k", "deprecated", 0)), token("k"), 90, Code.GRACE_EXPIRED);
        assertEndsAt(issuer(key("k")), token("k"), 200, Code.KEY_EXPIRED);
    }

    @Test
    void readsATimeHoweverItsZoneIsWritten() {
        for (String time :
                List.of("2026-06-02 12:00:00Z", "2026-06-02T17:30:00+0530", "2026-06-02T08:00:00.000-04:00")) {
            assertEndsAt(issuer(key("k").put("expires_at", time)), token("k"), 1, Code.KEY_EXPIRED);
        }
        assertThatThrownBy(() -> verifier(issuer(key("k").put("expires_at", "2026-06-02T12:00:00"))))
                .hasMessageContainingAll("expires_at", "with a zone");
    }

    private void assertEndsAt(JsonObject issuer, String token, int day, Code code) {
        clock.set(days(day).minusMillis(1));
        assertThat(verifier(issuer).verify(token, EXPECTED).code()).isEmpty();
        clock.set(days(day));
        assertThat(verifier(issuer).verify(token, EXPECTED).code()).contains(code);
    }

    @Test
    void theStricterOfStatusAndDatesHolds() {
        assertRefusedBy(issuer(key("k").put("status", "revoked")), Code.KEY_REVOKED, "was revoked");
        assertRefusedBy(
                issuer(key("k", "revoked", 5).put("status", "active")),
                Code.KEY_REVOKED,
                "key k of issuer \"acme\" was revoked at");
        assertRefusedBy(issuer(key("k").put("status", "deprecated")), Code.GRACE_EXPIRED, "no deprecated_at");
        assertRefusedBy(issuer(key("k", "deprecated", -91).put("status", "active")), Code.GRACE_EXPIRED, "grace ended");
        assertRefusedBy(issuer(key("k").put("algorithm", "ECDSA-P256")), Code.BAD_TOKEN, "only Ed25519");
        assertRefusedBy(issuer(key("k")).put("status", "suspended"), Code.ISSUER_SUSPENDED, "is suspended");
        assertRefusedBy(issuer(key("k")).put("status", "revoked"), Code.ISSUER_REVOKED, "is revoked");
        assertRefusedBy(issuer(key("k")).put("issuer_id", "other"), Code.UNKNOWN_AUTHOR, "has no issuer");
        assertRefusedBy(issuer(key("other")), Code.UNREGISTERED_KEY, "has no key");
        assertThatThrownBy(() -> verifier(issuer(key("k"), key("k", "revoked", 0))))
                .hasMessageContaining("public_keys[1]: the kid \"k\" is listed twice");
        assertThatThrownBy(() -> verifier(issuer(key("k").put("status", "paused"))))
                .hasMessageContaining("public_keys[0]: status");
    }

    private void assertRefusedBy(JsonObject issuer, Code code, String cause) {
        assertRefused(verifier(issuer).verify(token("k"), EXPECTED), code, cause);
    }

    @Test
    void aWarmVerifierServesManyThreadsAndAsksNothing() {
        try (FakeLog log = new FakeLog(clock);
                LogClient client =
                        new LogClient(log.policy(), dir, Optional.empty(), Optional.empty(), Http.DEFAULT, clock)) {
            TestAuthor acme = log.author(7, "acme");
            log.append(acme.pin("k"));
            TokenVerifier verifier = new TokenVerifier(
                    Optional.of(new TokenVerifier.Log(client, RefreshMode.WHEN_NEEDED, Duration.ofMinutes(15))),
                    Optional.empty(),
                    clock);
            TokenExpectation expected = EXPECTED.withAuthor("acme");
            assertThat(verifier.verify(token("k"), expected).isVerified()).isTrue();
            log.resetCounts();
            List<String> tokens = List.of(token("k"), token("unknown"));
            assertThat(IntStream.range(0, 200)
                            .parallel()
                            .filter(i ->
                                    verifier.verify(tokens.get(i % 2), expected).isVerified())
                            .count())
                    .isEqualTo(100);
            assertThat(log.requests()).isEmpty();

            log.append(acme.revoke("k"));
            clock.advance(Duration.ofMinutes(16));
            assertRefused(verifier.verify(token("k"), expected), Code.KEY_REVOKED, "compromised");
        }
    }
}
