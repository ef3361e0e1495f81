package dev.ledgerwitness.client.internal.verify.hardware;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.fuzz.Checks;
import dev.ledgerwitness.fuzz.Fixtures;
import dev.ledgerwitness.fuzz.Target;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.security.cert.CertificateException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;

/** Hardware evidence that holds, with the input in the place of one binary member. */
public final class HardwareEvidenceTarget implements Target {
    private static final Hash CHALLENGE = Hash.sha256("this pack".getBytes(UTF_8));
    private static final Instant ANCHORED = Instant.parse("2026-03-01T12:00:00Z");

    private final HardwarePolicy policy =
            HardwarePolicy.read(Fixtures.load().root().resolve("hardware/policy.json"));
    private final JsonObject evidence;
    private final JsonObject machine;
    private final String member;
    private final byte[] genuine;

    /** @param member {@code quote}, {@code signature} or {@code certificates} of a TPM, or an enclave's {@code document} */
    public HardwareEvidenceTarget(String type, String member) {
        this.member = member;
        evidence =
                Json.parse(Fixtures.load().file("hardware/" + type + ".json")).asObject();
        machine = policy.check(evidence, CHALLENGE, ANCHORED).toJson();
        genuine = Encodings.fromBase64(
                evidence.get(member, value -> isList() ? value.asArray().get(0) : value)
                        .asString());
    }

    private boolean isList() {
        return member.equals("certificates");
    }

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        return switch (member) {
            case "document" -> List.of(genuine, CoseSign1.parse(genuine).unverifiedPayload());
            case "signature" ->
                List.of(
                        genuine,
                        HexFormat.of().parseHex("0014000b0100" + "01".repeat(256)),
                        HexFormat.of().parseHex("0016000c0100" + "01".repeat(256)));
            default -> List.of(genuine);
        };
    }

    @Override
    public void run(byte[] input) {
        if (member.equals("document")) {
            Checks.accepted(() -> NitroDocument.parse(input).certificates());
        }
        Json value = Json.of(Encodings.base64(input));
        if (isList()) {
            value = new Json.Array(
                    List.of(value, evidence.get(member, Json::asArray).get(1)));
        }
        JsonObject found;
        try {
            found = policy.check(evidence.without().put(member, value), CHALLENGE, ANCHORED)
                    .toJson();
        } catch (VerificationException e) {
            Checks.requireEqual(Code.BAD_ATTESTATION, e.code(), "the code");
            Checks.requirePrintable(e.getMessage());
            return;
        }
        // An ECDSA signature has several spellings, also in a certificate, so those bytes alone may differ.
        Checks.requireEqual(machine.without("certificate"), found.without("certificate"), "the machine");
        Checks.requireEqual(signedPart(genuine), signedPart(input), "what was signed");
    }

    private byte[] signedPart(byte[] bytes) {
        try {
            return switch (member) {
                case "document" -> CoseSign1.parse(bytes).unverifiedPayload();
                case "certificates" -> Certificates.fromDer(bytes).getTBSCertificate();
                case "signature" -> Arrays.copyOf(bytes, 4);
                default -> bytes;
            };
        } catch (CertificateException e) {
            throw new IllegalStateException(e);
        }
    }
}
