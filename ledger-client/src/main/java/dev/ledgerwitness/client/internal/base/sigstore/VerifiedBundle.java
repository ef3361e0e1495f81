package dev.ledgerwitness.client.internal.base.sigstore;

import dev.ledgerwitness.proofs.pack.SigningCertificate;
import java.time.Instant;
import java.util.Optional;

/** A Sigstore bundle that holds under a trusted root. That says nothing yet of whether its signer is the one expected. */
public final class VerifiedBundle {
    private final SigningCertificate certificate;
    private final String log;
    private final long index;
    private final Instant time;
    private final Optional<String> predicateType;

    VerifiedBundle(
            SigningCertificate certificate, String log, long index, Instant time, Optional<String> predicateType) {
        this.certificate = certificate;
        this.log = log;
        this.index = index;
        this.time = time;
        this.predicateType = predicateType;
    }

    public SigningCertificate certificate() {
        return certificate;
    }

    /** The URL of the Rekor log that has the signature, as the trusted root gives it. */
    public String log() {
        return log;
    }

    /** The signature's place in that log. */
    public long index() {
        return index;
    }

    /** When the signature existed, by the signed word of the log or of a timestamp authority. */
    public Instant time() {
        return time;
    }

    /** Present if an in-toto attestation was signed, and not the file itself. */
    public Optional<String> predicateType() {
        return predicateType;
    }
}
