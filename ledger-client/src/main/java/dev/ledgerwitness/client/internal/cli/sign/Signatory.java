package dev.ledgerwitness.client.internal.cli.sign;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.client.internal.keys.store.NamedKey;
import dev.ledgerwitness.client.internal.sign.Cosign;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import dev.ledgerwitness.proofs.pack.BundleVerifier;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.nio.file.Path;
import java.util.List;

/** Who signs: one of the user's keys, or an identity that an author has delegated to. */
sealed interface Signatory {
    /** The default {@code signer_id}. */
    String id();

    VerifiedManifest sign(ManifestBuilder builder, String signerId);

    /** Follows "Signed dist". */
    String inWords(VerifiedManifest signed);

    /** @param privateFiles where the key's secret is kept, which a pack must not hold */
    record Key(NamedKey key, List<Path> privateFiles) implements Signatory {
        @Override
        public String id() {
            return key.id();
        }

        @Override
        public VerifiedManifest sign(ManifestBuilder builder, String signerId) {
            return builder.sign(signerId, key.key());
        }

        @Override
        public String inWords(VerifiedManifest signed) {
            return "with the key " + key.id();
        }
    }

    /** The certificate is held to the identity here, and to a trusted root by the log and the verifiers. */
    record Delegate(Epoch epoch, Cosign cosign) implements Signatory {
        @Override
        public String id() {
            return epoch.kid();
        }

        @Override
        public VerifiedManifest sign(ManifestBuilder builder, String signerId) {
            Identity identity = epoch.key().identity().orElseThrow();
            BundleVerifier bundles = SigstoreTrust.dangerouslyBelieveAnyCertificate();
            return builder.signKeyless(signerId, identity, cosign, (bundle, message) -> {
                SigningCertificate certificate = bundles.verify(bundle, message);
                identity.mismatch(certificate.issuer(), certificate.subject(), certificate.extensions())
                        .ifPresent(cause -> {
                            throw new VerificationException(
                                    Code.UNTRUSTED_SIGNER,
                                    "cosign's certificate is not for the delegated identity " + epoch.kid() + ": "
                                            + cause);
                        });
                return certificate;
            });
        }

        @Override
        public String inWords(VerifiedManifest signed) {
            return "as " + Identities.describe(signed.certificate().orElseThrow());
        }
    }
}
