package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Duration;
import java.time.Instant;

/** Checks an AWS Nitro Enclaves attestation document. Its certificates last hours, so they are judged at its own time. */
final class NitroCheck implements EvidenceCheck {
    static final String TYPE = "aws-nitro";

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
        } else if (!identifiesImage(expected)) {
            throw new FormatException("an enclave with another image can have these values in " + expected.names()
                    + "; also expect PCR 0, with the value that nitro-cli build-enclave printed");
        }
    }

    /**
     * PCR 0 measures the image, and 8 the certificate that signed it. Neither of 1 and 2 will do alone: many images share
     * a kernel, and another kernel need not run the application that it is given.
     */
    private static boolean identifiesImage(PcrValues pcrs) {
        return pcrs.isMeasured(0) || pcrs.isMeasured(8) || (pcrs.isMeasured(1) && pcrs.isMeasured(2));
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
