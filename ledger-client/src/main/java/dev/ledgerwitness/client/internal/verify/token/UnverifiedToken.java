package dev.ledgerwitness.client.internal.verify.token;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.text.ParseException;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Date;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A parsed token, of which nothing is believed yet. It is a bearer secret, so no message repeats it. */
final class UnverifiedToken {
    /** The end of the year 9999. Nimbus multiplies seconds by 1,000 with no check for overflow. */
    private static final double LAST_SECOND = 253_402_300_799d;

    private final SignedJWT jwt;
    private final JWTClaimsSet claims;
    private final JsonObject payload;
    private final String issuer;

    private UnverifiedToken(String token, JsonObject payload) {
        this.payload = payload;
        try {
            this.jwt = SignedJWT.parse(token);
            this.claims = jwt.getJWTClaimsSet();
        } catch (ParseException e) {
            throw bad("cannot be parsed: " + Text.quote(String.valueOf(e.getMessage())));
        } catch (RuntimeException e) {
            // Nimbus throws these for some header members of the wrong type.
            throw bad("cannot be parsed: a registered member has a value of the wrong type");
        }
        JWSHeader header = jwt.getHeader();
        if (!JWSAlgorithm.EdDSA.equals(header.getAlgorithm())) {
            throw bad("is signed with " + Text.quote(header.getAlgorithm().getName()) + ", and only EdDSA is accepted");
        }
        if (header.getCriticalParams() != null || !header.isBase64URLEncodePayload()) {
            throw bad("needs a header extension (crit or b64) that this release does not have");
        }
        if (!(header.getCustomParam("iss") instanceof String named) || header.getKeyID() == null) {
            throw bad("must name its issuer and key, as iss and kid in its header");
        }
        if (payload.has("iss") && !Json.of(named).equals(payload.members().get("iss"))) {
            throw bad("names one issuer in its header and another in its payload");
        }
        this.issuer = named;
    }

    static UnverifiedToken parse(String token) {
        if (token.length() > TokenVerifier.MAX_TOKEN_CHARS) {
            throw FormatException.tooLarge("the token", TokenVerifier.MAX_TOKEN_CHARS);
        }
        String[] parts = token.split("\\.", -1);
        if (parts.length != 3) {
            throw bad(token.isEmpty() ? "is empty" : "is not a compact JWS, which has three parts joined by dots");
        }
        if (parts[2].isEmpty()) {
            throw bad("has no signature");
        }
        Arrays.stream(parts).forEach(UnverifiedToken::requireCanonical);
        // Nimbus lets nested duplicate members through, and another reader of the token might pick the other one.
        strictJson("header", parts[0]);
        return new UnverifiedToken(token, strictJson("payload", parts[1]));
    }

    /** Nimbus skips stray characters, which would give one token many spellings and defeat a cache of used ones. */
    private static void requireCanonical(String part) {
        try {
            byte[] bytes = Base64.getUrlDecoder().decode(part);
            if (Base64.getUrlEncoder().withoutPadding().encodeToString(bytes).equals(part)) {
                return;
            }
        } catch (IllegalArgumentException e) {
            throw bad("is not base64url; it may have been cut short or altered");
        }
        throw bad("is not canonical base64url; it may have been cut short or altered");
    }

    private static JsonObject strictJson(String name, String part) {
        try {
            return Json.parse(Text.utf8(Base64.getUrlDecoder().decode(part))).asObject();
        } catch (FormatException e) {
            throw e.code() == Code.TOO_LARGE
                    ? e.at("the token's " + name)
                    : bad("has a bad " + name + ": " + e.getMessage());
        }
    }

    String issuer() {
        return issuer;
    }

    String kid() {
        return jwt.getHeader().getKeyID();
    }

    JsonObject payload() {
        return payload;
    }

    /** Any key that the header carries or points at is ignored. */
    String checkSignature(PublicKey key) {
        byte[] signature = jwt.getSignature().decode();
        if (signature.length != Signature.LENGTH
                || !key.verifies(jwt.getSigningInput(), Signature.fromBytes(signature))) {
            throw new VerificationException(
                    Code.BAD_SIGNATURE,
                    "the token was not signed by key " + Text.quote(kid()) + " of " + Text.quote(issuer)
                            + ", or was changed afterwards");
        }
        return "made by that key";
    }

    String checkClaims(TokenExpectation expected, Instant now) {
        if (!claims.getAudience().contains(expected.audience())) {
            String stated = claims.getAudience().isEmpty()
                    ? "no audience"
                    : Text.quote(String.join(", ", claims.getAudience()));
            throw bad("is for " + stated + ", not for " + Text.quote(expected.audience()));
        }
        Instant expiry =
                time("exp", claims.getExpirationTime()).orElseThrow(() -> bad("has no exp, so it would never expire"));
        if (!now.isBefore(expiry)) {
            throw new VerificationException(Code.TOKEN_EXPIRED, "the token expired at " + expiry);
        }
        Optional<Instant> start = time("nbf", claims.getNotBeforeTime());
        if (start.filter(now::isBefore).isPresent()) {
            throw bad("is not valid before " + start.get());
        }
        if (expected.nonce().isPresent() && !expected.nonce().get().equals(claims.getClaim("nonce"))) {
            throw bad(
                    payload.has("nonce")
                            ? "has another nonce than the one expected"
                            : "has no nonce, and one is expected");
        }
        return "for " + Text.quote(expected.audience()) + ", until " + expiry
                + (expected.nonce().isPresent() ? ", with the nonce" : "");
    }

    private Optional<Instant> time(String claim, @Nullable Date value) {
        if (payload.members().get(claim) instanceof Json.Num number) {
            double seconds = Double.parseDouble(number.literal());
            if (seconds < 0 || seconds > LAST_SECOND) {
                throw bad("has an " + claim + " that is not a time in seconds since 1970");
            }
        }
        return Optional.ofNullable(value).map(Date::toInstant);
    }

    private static VerificationException bad(String what) {
        return new VerificationException(Code.BAD_TOKEN, "the token " + what);
    }
}
