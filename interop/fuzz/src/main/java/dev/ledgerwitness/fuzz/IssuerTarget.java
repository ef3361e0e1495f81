package dev.ledgerwitness.fuzz;

import dev.ledgerwitness.client.internal.thirdparty.oatr.IssuerRegistry;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/** Issuer files, manifests, revocation lists and root keys. An input is tried as each, and signed where it must be. */
final class IssuerTarget implements Target {
    private static final SigningKey ROOT = Fixtures.key("root");
    private static final String HEAD =
            "{\"schema_version\":\"1.0.0\",\"registry_id\":\"r\",\"expires_at\":\"2027-01-01T00:00:00Z\",";
    private static final String MANIFEST = HEAD + "\"entries\":[" + LiveTokens.ISSUER + "]}";
    private static final String REVOCATIONS = HEAD + """
            "revoked_issuers":[{"issuer_id":"acm","reason":"fraud"}],"revoked_keys":[{"issuer_id":"acme","kid":"k0"}]}""";
    private static final String ROOTS = HEAD + """
            "keys":[{"kid":"root","algorithm":"Ed25519","public_key":"%s","status":"active",
            "not_before":"2026-01-01T00:00:00Z","not_after":null}]}""".formatted(ROOT.publicKey().base64());

    private final String token = LiveTokens.signed(LiveTokens.HEADER, LiveTokens.PAYLOAD);
    private final Scratch scratch = new Scratch();
    private final Path manifest =
            scratch.write("manifest.json", signed(Json.parse(MANIFEST).asObject()));
    private final Path revocations =
            scratch.write("revocations.json", signed(Json.parse(REVOCATIONS).asObject()));
    private final Path roots = scratch.write("root-keys.json", Json.parse(ROOTS));

    private static JsonObject signed(JsonObject json) {
        JsonObject content = json.without("signature");
        String value = ROOT.sign(content.canonical()).base64();
        return content.put(
                "signature",
                new JsonObject().put("kid", "root").put("algorithm", "Ed25519").put("value", value));
    }

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        Checks.require(admits(() -> IssuerRegistry.readSigned(manifest, revocations, roots)), "the genuine files fail");
        return Fixtures.texts(
                LiveTokens.ISSUER,
                LiveTokens.ISSUER.replace("\"deprecated_at\":null", "\"deprecated_at\":\"2026-01-15T00:00:00.5Z\""),
                LiveTokens.ISSUER.replace("\"revoked_at\":null", "\"revoked_at\":\"2026-01-15T00:00Z\""),
                signed(Json.parse(MANIFEST).asObject()).compact(),
                REVOCATIONS,
                ROOTS);
    }

    @Override
    public void run(byte[] input) {
        Path file = scratch.write("input.json", input);
        if (admits(() -> IssuerRegistry.readIssuer(file))) {
            Checks.requireEqual("active", Json.parse(input).asObject().string("status"), "an admitted issuer's status");
        }
        admits(() -> IssuerRegistry.readSigned(manifest, revocations, file));
        if (admits(() -> IssuerRegistry.readSigned(file, revocations, roots))) {
            Checks.requireEqual(
                    Json.parse(MANIFEST).canonical(),
                    Json.parse(input).asObject().without("signature").canonical(),
                    "what the root key signed");
        }
        Checks.accepted(() -> Json.parse(input).asObject())
                .filter(json -> json.has("entries") || json.has("revoked_keys"))
                .ifPresent(json -> admits(() -> {
                    Path sealed = scratch.write("signed.json", signed(json));
                    return json.has("entries")
                            ? IssuerRegistry.readSigned(sealed, revocations, roots)
                            : IssuerRegistry.readSigned(manifest, sealed, roots);
                }));
    }

    private boolean admits(Supplier<IssuerRegistry> reader) {
        return Checks.accepted(reader)
                .filter(issuers -> LiveTokens.verifies(token, issuers))
                .isPresent();
    }
}
