package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.security.cert.X509Certificate;

/** A machine whose evidence met a {@link HardwarePolicy}. It does not follow that the machine holds the signing key. */
public final class AttestedMachine {
    private final String type;
    private final String noun;
    private final X509Certificate certificate;
    private final X509Certificate root;
    private final PcrValues pcrs;
    private final JsonObject details;

    /**
     * @param noun the machine and its key, worded to precede "chains to"
     * @param pcrs the values that the policy expects; the evidence may hold more, which nobody has judged
     * @param details further members for the JSON
     */
    AttestedMachine(
            String type,
            String noun,
            X509Certificate certificate,
            X509Certificate root,
            PcrValues pcrs,
            JsonObject details) {
        this.type = type;
        this.noun = noun;
        this.certificate = certificate;
        this.root = root;
        this.pcrs = pcrs;
        this.details = details;
    }

    /** A phrase for a report, safe to print. */
    public String describe() {
        return noun + " chains to " + Text.printable(Certificates.subject(root)) + ", with " + pcrs.names()
                + " as the policy expects";
    }

    public JsonObject toJson() {
        JsonObject json = new JsonObject()
                .put("type", type)
                .put("certificate", toJson(certificate))
                .put("root", toJson(root))
                .put("pcrs", pcrs.toJson());
        details.members().forEach(json::put);
        return json;
    }

    private static JsonObject toJson(X509Certificate certificate) {
        return new JsonObject()
                .put("subject", Certificates.subject(certificate))
                .put("sha256", Certificates.fingerprint(certificate).hex());
    }
}
