package dev.ledgerwitness.client.internal.base.sigstore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.sigstore.bundle.Bundle;
import java.util.List;

/**
 * An in-toto statement in its DSSE envelope. It stands in for the library's own envelope, which counts a payload's
 * characters where DSSE counts bytes, and so fails a genuine statement that is not all ASCII.
 */
final class InTotoAttestation implements Bundle.DsseEnvelope {
    private static final String PAYLOAD_TYPE = "application/vnd.in-toto+json";

    private final Bundle.DsseEnvelope envelope;
    private final String predicateType;
    private final List<String> subjects;

    InTotoAttestation(Bundle.DsseEnvelope envelope) {
        this.envelope = envelope;
        if (!envelope.getPayloadType().equals(PAYLOAD_TYPE)) {
            throw new FormatException(
                    "this is a Sigstore bundle for a payload of the type " + Text.quote(envelope.getPayloadType())
                            + ", which is not supported; only in-toto attestations are");
        }
        if (envelope.getSignatures().size() != 1) {
            throw new FormatException(
                    "the attestation has " + envelope.getSignatures().size() + " signatures, and must have one");
        }
        try {
            JsonObject statement = Json.parse(Text.utf8(envelope.getPayload())).asObject();
            predicateType = statement.string("predicateType");
            subjects = statement.list(
                    "subject",
                    subject -> subject.asObject()
                            .object(
                                    "digest",
                                    digests -> digests.findString("sha256").orElse("")));
        } catch (FormatException e) {
            throw e.at("the in-toto statement");
        }
    }

    String predicateType() {
        return predicateType;
    }

    boolean hasSubject(Hash artifact) {
        return subjects.stream().anyMatch(artifact.hex()::equalsIgnoreCase);
    }

    /** DSSE's pre-authentication encoding, which is what is signed. */
    @Override
    public byte[] getPAE() {
        byte[] payload = getPayload();
        String header = "DSSEv1 " + PAYLOAD_TYPE.length() + " " + PAYLOAD_TYPE + " " + payload.length + " ";
        return concatenate(header.getBytes(UTF_8), payload);
    }

    @Override
    public byte[] getPayload() {
        return envelope.getPayload();
    }

    @Override
    public String getPayloadType() {
        return PAYLOAD_TYPE;
    }

    @Override
    public List<Bundle.DsseEnvelope.Signature> getSignatures() {
        return envelope.getSignatures();
    }
}
