package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.Verdict;
import dev.ledgerwitness.client.internal.thirdparty.oatr.IssuerRegistry;
import dev.ledgerwitness.client.internal.verify.report.Report;
import dev.ledgerwitness.client.internal.verify.token.TokenExpectation;
import dev.ledgerwitness.client.internal.verify.token.TokenVerifier;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.json.Json;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Base64;
import java.util.Optional;

/** An issuer with one good key, and the means to make and check its tokens. */
final class LiveTokens {
    static final SigningKey KEY = Fixtures.key("issuer");
    static final Instant NOW = Instant.parse("2026-02-01T00:00:00Z");
    static final String HEADER = "{\"alg\":\"EdDSA\",\"typ\":\"JWT\",\"iss\":\"acme\",\"kid\":\"k1\"}";
    static final String PAYLOAD = "{\"iss\":\"acme\",\"aud\":\"shop\",\"exp\":1800000000,\"nbf\":1,\"nonce\":\"n\"}";
    static final String ISSUER = """
            {"issuer_id":"acme","status":"active","public_keys":[{"kid":"k1","algorithm":"Ed25519","public_key":"%s",
            "status":"active","issued_at":"2026-01-01T00:00:00Z","expires_at":"2027-01-01 00:00:00+0100",
            "deprecated_at":null,"revoked_at":null}]}""".formatted(base64Url(KEY.publicKey().bytes()));

    private LiveTokens() {}

    static String base64Url(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    static String signed(String header, String payload) {
        String content = base64Url(header.getBytes(UTF_8)) + "." + base64Url(payload.getBytes(UTF_8));
        return content + "." + base64Url(KEY.sign(content.getBytes(UTF_8)).bytes());
    }

    /** Whether the token verifies. Either way, all of the report must be safe to print. */
    static boolean verifies(String token, IssuerRegistry issuers) {
        Report report = new TokenVerifier(Optional.empty(), Optional.of(issuers), Clock.fixed(NOW, ZoneOffset.UTC))
                .verify(token, TokenExpectation.audience("shop").withNonce("n"));
        Checks.requirePrintable(report.message());
        report.checks().forEach(check -> Checks.requirePrintable(check.detail()));
        report.warnings().forEach(Checks::requirePrintable);
        boolean verified = report.verdict() == Verdict.VERIFIED;
        Checks.requireEqual(verified, Json.parse(report.toJson()).asObject().has("claims"), "whether claims are given");
        return verified;
    }
}
