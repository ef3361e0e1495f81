package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.List;

/** Checks a TPM 2.0 quote. A quote has no date, so its certificates are judged at the anchor's time. */
final class TpmCheck implements EvidenceCheck {
    static final String TYPE = "tpm2";

    /** The TCG's {@code tcg-kp-AIKCertificate}. */
    private static final String ATTESTATION_KEY = "2.23.133.8.3";

    private static final String ANY_PURPOSE = "2.5.29.37.0";

    /**
     * The registers that the firmware, or the processor at a dynamic launch, fills before any other code runs. Whatever
     * is booted finds the others empty or can reset them, and may replay any measurements into them.
     */
    private static final List<Integer> ROOTS_OF_BOOT = List.of(0, 1, 2, 3, 4, 5, 6, 7, 17);

    /** A register after nothing but the firmware's {@code EV_SEPARATOR}, which is the same on every machine. */
    private static final String SEPARATOR_ONLY = "3d458cfe55cc03ea1f443f1562beec8df51c75e14a9fcf9a7234a13f198e7969";

    private static final int STRUCTURE_LIMIT = 2048;
    private static final int CERTIFICATE_LIMIT = 8192;

    private final TrustedRoots roots;
    private final PcrValues expected;

    TpmCheck(TrustedRoots roots, JsonObject pcrs) {
        this.roots = roots;
        expected = PcrValues.fromJson(pcrs, Hash.LENGTH);
        if (ROOTS_OF_BOOT.stream()
                .noneMatch(number -> expected.isMeasured(number) && !expected.has(number, SEPARATOR_ONLY))) {
            throw new FormatException("any software can have these values in " + expected.names()
                    + "; also expect PCRs into which the firmware has measured the boot, such as 4 and 7");
        }
    }

    @Override
    public AttestedMachine check(JsonObject hardware, Hash challenge, Instant anchoredAt) {
        hardware.only("type", "quote", "signature", "certificates", "pcrs");
        byte[] signed = hardware.get("quote", text -> EvidenceCheck.decode(text, STRUCTURE_LIMIT));
        TpmQuote quote = hardware.get("quote", text -> TpmQuote.parse(signed));
        TpmSignature signature =
                hardware.get("signature", text -> TpmSignature.parse(EvidenceCheck.decode(text, STRUCTURE_LIMIT)));
        PcrValues pcrs = hardware.object("pcrs", json -> PcrValues.fromJson(json, Hash.LENGTH));
        TrustedRoots.requireLength(hardware.get("certificates", Json::asArray).size());
        List<X509Certificate> certificates = hardware.list(
                "certificates", text -> Certificates.fromDer(EvidenceCheck.decode(text, CERTIFICATE_LIMIT)));

        TrustedRoots.Chain chain = roots.validate(certificates, anchoredAt);
        requireAttestationKey(chain);
        if (!signature.verifies(chain.leaf().getPublicKey(), signed)) {
            throw EvidenceCheck.rejection(
                    "the TPM quote's signature does not verify with the key of " + Certificates.show(chain.leaf()));
        }
        EvidenceCheck.requireChallenge("the TPM quote's nonce", quote.nonce(), challenge);
        quote.requireCovers(pcrs, signature.newDigest());
        pcrs.requireAll(expected);
        return new AttestedMachine(
                TYPE, "a TPM 2.0 whose attestation key", chain.leaf(), chain.root(), expected, new JsonObject());
    }

    /**
     * Any key but a TPM's restricted one can sign a quote of its owner's invention. Only the issuer can tell them
     * apart, and says so with this purpose. An authority that is limited to other purposes cannot say it.
     */
    private static void requireAttestationKey(TrustedRoots.Chain chain) {
        if (!Certificates.extendedKeyUsage(chain.leaf()).orElse(List.of()).contains(ATTESTATION_KEY)) {
            throw EvidenceCheck.rejection(Certificates.show(chain.leaf())
                    + " is not an attestation key's: it lacks the extended key usage " + ATTESTATION_KEY);
        }
        for (X509Certificate authority : chain.authorities()) {
            List<String> purposes = Certificates.extendedKeyUsage(authority).orElse(List.of(ANY_PURPOSE));
            if (!purposes.contains(ATTESTATION_KEY) && !purposes.contains(ANY_PURPOSE)) {
                throw EvidenceCheck.rejection(Certificates.show(authority)
                        + " may not vouch for attestation keys: its extended key usage lacks " + ATTESTATION_KEY);
            }
        }
    }
}
