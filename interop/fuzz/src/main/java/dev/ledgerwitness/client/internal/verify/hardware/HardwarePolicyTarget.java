package dev.ledgerwitness.client.internal.verify.hardware;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.fuzz.Checks;
import dev.ledgerwitness.fuzz.Fixtures;
import dev.ledgerwitness.fuzz.Target;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Instant;
import java.util.Base64;
import java.util.List;

/** Hardware policies. An input is a policy, and also the content of any file that one names, so no path is opened. */
public final class HardwarePolicyTarget implements Target {
    private static final Hash OTHER_CHALLENGE = Hash.sha256(new byte[0]);
    private static final Instant ANCHORED = Instant.parse("2026-03-01T12:00:00Z");
    private static final byte[] WITH_PATH =
            ("{\"tpm2\":{\"roots\":[\"ca.pem\"],\"pcrs\":{\"7\":\"0x" + "AB".repeat(32) + "\"}}}").getBytes(UTF_8);

    private final JsonObject quote =
            Json.parse(Fixtures.load().file("hardware/tpm2.json")).asObject();

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        byte[] policy = fixtures.file("hardware/policy.json");
        String root = Json.parse(policy)
                .asObject()
                .object("tpm2")
                .list("roots", Json::asString)
                .get(0);
        byte[] der = Base64.getMimeDecoder().decode(root.replaceAll("-----.*-----", ""));
        return List.of(policy, WITH_PATH, root.getBytes(UTF_8), der);
    }

    @Override
    public void run(byte[] input) {
        for (byte[] text : List.of(input, WITH_PATH)) {
            Checks.accepted(() -> HardwarePolicy.parse(text, name -> input))
                    .ifPresent(policy -> Checks.require(
                            !Checks.passes(() -> policy.check(quote, OTHER_CHALLENGE, ANCHORED)),
                            "a policy accepts the evidence of another pack"));
        }
    }
}
