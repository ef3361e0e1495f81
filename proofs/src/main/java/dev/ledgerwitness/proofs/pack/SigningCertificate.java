package dev.ledgerwitness.proofs.pack;

import dev.ledgerwitness.proofs.internal.FulcioExtensions;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;

/** What a Sigstore certificate says of the signer that it was issued to. Immutable. */
public final class SigningCertificate {
    private final String issuer;
    private final String subject;
    private final Map<String, String> extensions;
    private final Instant notBefore;
    private final byte[] tbsCertificate;

    /**
     * @param extensions Fulcio's, as text, by object identifier
     * @param tbsCertificate the DER of the part that the certificate authority signed
     */
    public SigningCertificate(
            String issuer, String subject, Map<String, String> extensions, Instant notBefore, byte[] tbsCertificate) {
        this.issuer = issuer;
        this.subject = subject;
        this.extensions = Map.copyOf(extensions);
        this.notBefore = notBefore;
        this.tbsCertificate = tbsCertificate.clone();
    }

    /** The URL of the OpenID Connect provider that the signer logged in to. */
    public String issuer() {
        return issuer;
    }

    /** The subject alternative name: a workflow's URL, or an email address. */
    public String subject() {
        return subject;
    }

    public Map<String, String> extensions() {
        return extensions;
    }

    /** When it was issued. Sigstore's certificates last ten minutes, so this is about when the signature was made. */
    public Instant notBefore() {
        return notBefore;
    }

    /** The URL of the repository that the CI job ran for. A reusable workflow lives in another. */
    public Optional<String> repository() {
        return Optional.ofNullable(extensions.get(FulcioExtensions.REPOSITORY));
    }

    public Optional<String> commit() {
        return Optional.ofNullable(extensions.get(FulcioExtensions.COMMIT));
    }

    /** The URL of the CI run. */
    public Optional<String> run() {
        return Optional.ofNullable(extensions.get(FulcioExtensions.RUN));
    }

    byte[] tbsCertificate() {
        return tbsCertificate.clone();
    }
}
