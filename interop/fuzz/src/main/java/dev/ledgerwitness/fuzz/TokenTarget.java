package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.thirdparty.oatr.IssuerRegistry;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.List;

/** Live tokens. An input is a token, and also a header and a payload on two lines, which are then signed. */
final class TokenTarget implements Target {
    private final String genuine = LiveTokens.signed(LiveTokens.HEADER, LiveTokens.PAYLOAD);
    private final IssuerRegistry issuers =
            IssuerRegistry.readIssuer(new Scratch().write("issuer.json", LiveTokens.ISSUER.getBytes(UTF_8)));

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        Checks.require(LiveTokens.verifies(genuine, issuers), "the genuine token fails");
        return Fixtures.texts(
                genuine,
                LiveTokens.HEADER + "\n" + LiveTokens.PAYLOAD,
                LiveTokens.HEADER
                        + "\n{\"aud\":[\"x\",\"shop\"],\"exp\":1.8e9,\"iat\":0,\"sub\":\"s\",\"jti\":\"j\",\"nonce\":\"n\"}",
                LiveTokens.HEADER.replace(
                        "}", ",\"crit\":[\"b64\"],\"b64\":true,\"x5c\":[],\"jwk\":{\"kty\":\"OKP\"}}\n{}"));
    }

    @Override
    public void run(byte[] input) {
        String text = new String(input, UTF_8);
        if (LiveTokens.verifies(text, issuers)) {
            Checks.requireEqual(genuine, Text.trim(text), "a token that verifies");
        }
        String[] parts = text.split("\n", 2);
        if (parts.length == 2 && LiveTokens.verifies(LiveTokens.signed(parts[0], parts[1]), issuers)) {
            JsonObject payload = Json.parse(parts[1]).asObject();
            Checks.requireEqual("EdDSA", Json.parse(parts[0]).asObject().string("alg"), "the algorithm");
            Checks.requireEqual("n", payload.string("nonce"), "the nonce");
            Checks.require(payload.get("aud", Json::compact).contains("\"shop\""), "it is for another audience");
            Checks.require(
                    Double.parseDouble(payload.get("exp", Json::asNumber)) > LiveTokens.NOW.getEpochSecond(),
                    "it has expired");
        }
    }
}
