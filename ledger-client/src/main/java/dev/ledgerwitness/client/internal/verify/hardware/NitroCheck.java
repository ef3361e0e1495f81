package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.IntStream;

/** Checks an AWS Nitro Enclaves attestation document. Its certificates last hours, so they are judged at its own time. */
final class NitroCheck implements EvidenceCheck {
    static final String TYPE = "aws-nitro";

    /** An enclave fills the registers from here on by itself. */
    private static final int FIRST_OWN_PCR = 16;

    /** AWS's limit for the payload, and room for the rest. */
    private static final int DOCUMENT_LIMIT = 17 * 1024;

    private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);

    private final TrustedRoots roots;
    private final PcrValues expected;

    NitroCheck(TrustedRoots roots, JsonObject pcrs) {
        this.roots = roots;
        expected = PcrValues.fromJson(pcrs, NitroDocument.PCR_LENGTH);
        if (expected.numbers().contains(0) && !expected.isMeasured(0)) {
            throw new FormatException("PCR 0 is all zeros only in a debug enclave, which is never accepted;"
                    + " give the value that nitro-cli build-enclave printed");
        } else if (IntStream.range(0, FIRST_OWN_PCR).noneMatch(expected::isMeasured)) {
            throw new FormatException("anybody's enclave can have these values in " + expected.names()
                    + "; expect a PCR that AWS measures too, such as 0");
        }
    }

    @Override
    public AttestedMachine check(JsonObject hardware, Hash challenge, Instant anchoredAt) {
        hardware.only("type", "document");
        CoseSign1 signed =
                hardware.get("document", text -> CoseSign1.parse(EvidenceCheck.decode(text, DOCUMENT_LIMIT)));
        NitroDocument document = hardware.get("document", text -> NitroDocument.parse(signed.unverifiedPayload()));

        TrustedRoots.Chain chain = roots.validate(document.certificates(), document.time());
        if (!signed.verifies(chain.leaf().getPublicKey())) {
            throw EvidenceCheck.rejection("the Nitro document's ES384 signature does not verify with the key of "
                    + Certificates.show(chain.leaf()));
        }
        PcrValues pcrs = document.pcrs();
        if (!pcrs.isMeasured(0)) {
            throw EvidenceCheck.rejection("the Nitro document is from a debug enclave, whose image is not measured:"
                    + " PCR 0 is all zeros or absent");
        }
        if (Duration.between(anchoredAt, document.time()).compareTo(CLOCK_SKEW) > 0) {
            throw EvidenceCheck.rejection("the Nitro document is dated " + document.time()
                    + ", over five minutes after the pack was anchored at " + anchoredAt);
        }
        pcrs.requireAll(expected);
        EvidenceCheck.requireChallenge("the Nitro document's user_data", document.userData(), challenge);
        JsonObject details = new JsonObject()
                .put("module_id", document.moduleId())
                .put("attested_at", Timestamps.format(document.time()));
        return new AttestedMachine(
                TYPE, "an AWS Nitro enclave whose certificate", chain.leaf(), chain.root(), expected, details);
    }
}
