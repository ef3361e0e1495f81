package dev.ledgerwitness.client.internal.verify.report;

import dev.ledgerwitness.client.internal.base.sigstore.VerifiedBundle;
import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import java.util.Optional;
import java.util.function.Function;

/**
 * The signer of something that was signed through Sigstore.
 *
 * @param alone the bundle, if that is all there is: no manifest of ours, no author and no anchor
 */
public record SigstoreSigner(SigningCertificate certificate, Optional<VerifiedBundle> alone) {
    /** Adds to what is known of a keyless pack's signer, or stands for the signer of a bundle alone. */
    JsonObject toJson(Optional<JsonObject> ofPack) {
        return ofPack.orElseGet(() -> new JsonObject()
                        .put("id", certificate.subject())
                        .put("registered", false)
                        .put("registration_known", true))
                .put("identity", Identities.toJson(certificate));
    }

    static JsonObject toJson(VerifiedBundle bundle) {
        return new JsonObject()
                .put("log", bundle.log())
                .put("index", bundle.index())
                .put("logged_at", Timestamps.format(bundle.time()))
                .putText("predicate_type", bundle.predicateType(), Function.identity());
    }
}
