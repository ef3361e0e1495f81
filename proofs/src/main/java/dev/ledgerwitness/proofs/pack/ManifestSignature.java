package dev.ledgerwitness.proofs.pack;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Identity;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.security.Provider;
import java.util.Optional;

/** A manifest's signature, once it is checked: by a key, or through Sigstore. */
sealed interface ManifestSignature {
    String ED25519 = "ed25519";
    String SIGSTORE = "sigstore";

    /** What a bundle of one certificate and one log entry needs, several times over. */
    int MAX_BUNDLE_BYTES = 64 << 10;

    /** The fingerprint of the key or the identity. */
    Hash signer();

    /** The manifest's {@code manifest_sha256}. */
    Hash manifest();

    /** Made with a key. */
    record ByKey(PublicKey key, Signature signature, Hash manifest) implements ManifestSignature {
        static ByKey verify(JsonObject json, byte[] signed, Optional<Provider> provider) {
            PublicKey key = json.string("signer_pubkey", PublicKey::fromBase64);
            Signature signature = json.string("signature", Signature::fromBase64);
            boolean accepted = provider.isPresent() && ProviderCheck.accepts(provider.get(), key, signed, signature);
            if (!accepted && !key.verifies(signed, signature)) {
                throw new VerificationException(
                        Code.BAD_SIGNATURE,
                        "the manifest's signature does not verify; it was changed after it was signed");
            }
            return new ByKey(key, signature, Hash.sha256(signed, signature.bytes()));
        }

        @Override
        public Hash signer() {
            return key.fingerprint();
        }
    }

    /**
     * Made through Sigstore. The manifest's digest covers the certificate and no other part of the bundle. So the anchor
     * dates the certificate, and nobody gets a second anchor by rewriting the bundle.
     */
    record Keyless(Identity identity, SigningCertificate certificate, Hash manifest) implements ManifestSignature {
        static Keyless verify(JsonObject json, byte[] signed, Optional<AuthorId> stated, BundleVerifier verifier) {
            Identity identity = json.string("signer_pubkey", Identity::fromBase64);
            if (!stated.equals(Optional.of(identity.author()))) {
                throw new FormatException(
                        "a keyless pack must be a files pack that states its identity's author, " + identity.author());
            }
            byte[] bundle = json.string("signature", Encodings::fromBase64);
            if (bundle.length > MAX_BUNDLE_BYTES) {
                throw FormatException.tooLarge("the manifest's Sigstore bundle", MAX_BUNDLE_BYTES);
            }
            SigningCertificate certificate = verifier.verify(bundle, Hash.sha256(signed));
            identity.mismatch(certificate.issuer(), certificate.subject(), certificate.extensions())
                    .ifPresent(cause -> {
                        throw new VerificationException(
                                Code.BAD_SIGNATURE, "the certificate is not that of the manifest's identity: " + cause);
                    });
            return new Keyless(identity, certificate, Hash.sha256(signed, certificate.tbsCertificate()));
        }

        @Override
        public Hash signer() {
            return identity.fingerprint();
        }
    }
}
