package dev.ledgerwitness.client;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.Base64;
import org.junit.jupiter.api.Test;

class LedgerClientTokenTest extends PackScene {
    private static String base64Url(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }

    @Test
    void verifiesALiveTokenFromTheReplicaAlone() {
        long now = clock.instant().getEpochSecond();
        JsonObject header = new JsonObject()
                .put("alg", "EdDSA")
                .put("iss", "acme")
                .put("kid", "k1")
                .put("typ", "agent-attestation+jwt");
        JsonObject claims = new JsonObject()
                .put("sub", "agent")
                .put("aud", "https://api.example")
                .put("iat", now)
                .put("exp", now + 60);
        String signed = base64Url(header.canonical()) + "." + base64Url(claims.canonical());
        String token = signed + "."
                + base64Url(TestAuthor.key("k1").sign(signed.getBytes(UTF_8)).bytes());
        TokenOptions ours = TokenOptions.audience("https://api.example");

        try (LedgerClient client =
                LedgerClient.builder(log.policy(), dir).clock(clock).offline().build()) {
            client.sync();
            Verification good = client.verifyToken(token, ours.author("acme"));
            assertThat(good.verdict()).as(good.message()).isEqualTo(Verdict.VERIFIED);
            assertThat(good.claims().map(Json::parse)).contains(claims);
            assertThat(client.verifyToken(token, ours).code()).contains(Code.NO_SIGNER_NAMED);
            assertThat(client.verifyToken(token, ours.author("acme").nonce("n")).code())
                    .contains(Code.BAD_TOKEN);

            log.append(acme.revoke("k1"));
            client.sync();
            Verification revoked = client.verifyToken(token, ours.dangerouslyAcceptAnySigner());
            assertThat(revoked.code()).contains(Code.KEY_REVOKED);
            assertThat(revoked.claims()).isEmpty();
        }
    }
}
