package dev.ledgerwitness.client.internal.base.sigstore;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import dev.sigstore.KeylessVerificationException;
import dev.sigstore.KeylessVerifier;
import dev.sigstore.VerificationOptions;
import dev.sigstore.bundle.Bundle;
import dev.sigstore.bundle.BundleParseException;
import dev.sigstore.bundle.ImmutableBundle;
import dev.sigstore.bundle.ImmutableMessageSignature;
import dev.sigstore.encryption.signers.Verifiers;
import dev.sigstore.json.JsonParseException;
import dev.sigstore.rekor.client.RekorEntry;
import java.io.IOException;
import java.io.StringReader;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.tsp.TSPException;
import org.bouncycastle.tsp.TimeStampResponse;

/** A Sigstore bundle of a kind that we take, not yet verified. */
final class SigstoreBundle {
    /** Each costs a signature check or more. */
    private static final int MAX_TIMESTAMPS = 8;

    private static final int MAX_CERTIFICATES = 8;

    private final Bundle bundle;
    private final X509Certificate leaf;
    private final SigningCertificate certificate;
    private final Optional<InTotoAttestation> attestation;

    private SigstoreBundle(Bundle read) {
        if (read.getTimestamps().size() > MAX_TIMESTAMPS
                || read.getCertPath().getCertificates().size() > MAX_CERTIFICATES) {
            throw FormatException.overLimit("the Sigstore bundle has more than " + MAX_TIMESTAMPS + " timestamps or "
                    + MAX_CERTIFICATES + " certificates");
        } else if (read.getCertPath().getCertificates().isEmpty()) {
            throw new FormatException("the Sigstore bundle has no certificate");
        }
        attestation = read.getDsseEnvelope().map(InTotoAttestation::new);
        bundle = read;
        leaf = (X509Certificate) read.getCertPath().getCertificates().get(0);
        certificate = FulcioCertificate.read(leaf);
    }

    /** @throws FormatException with the name of what it is, if it is of a kind that we do not take */
    static SigstoreBundle parse(byte[] bytes) {
        // Our parser goes first, since it bounds nesting and refuses a member that is there twice.
        JsonObject json = readJson(bytes);
        BundleKinds.requireTaken(json);
        try {
            return new SigstoreBundle(Bundle.from(new StringReader(json.compact())));
        } catch (FormatException e) {
            throw e;
        } catch (BundleParseException | RuntimeException e) {
            throw new FormatException("the Sigstore bundle is malformed: " + LibraryFailures.reason(e));
        } catch (StackOverflowError e) {
            // The JDK follows a certificate's BER to any depth.
            throw new FormatException("the Sigstore bundle is malformed: a certificate in it is nested too deeply");
        }
    }

    private static JsonObject readJson(byte[] bytes) {
        try {
            return Json.parse(bytes).asObject();
        } catch (FormatException e) {
            if (new String(bytes, UTF_8)
                            .lines()
                            .filter(line -> line.startsWith("{\""))
                            .limit(2)
                            .count()
                    > 1) {
                throw new FormatException(
                        "this holds several Sigstore bundles, one on each line; save the line that you mean as a file");
            }
            throw e.at("the Sigstore bundle");
        }
    }

    /** Has the library verify this as a signature of the artifact, by anyone at all. */
    void verifyWith(KeylessVerifier verifier, Hash artifact) throws KeylessVerificationException, JsonParseException {
        Bundle checked = bundle;
        Hash signed = artifact;
        if (attestation.isPresent()) {
            InTotoAttestation envelope = attestation.get();
            if (!envelope.hasSubject(artifact)) {
                throw new KeylessVerificationException("the attestation is about something else");
            }
            ImmutableBundle.Builder copy = ImmutableBundle.builder()
                    .certPath(bundle.getCertPath())
                    .entries(bundle.getEntries())
                    .timestamps(bundle.getTimestamps());
            // Rekor v2 logs an envelope as a plain signature over its encoding, which the library does not expect.
            if (entry().getBodyDecoded().getKind().equals("hashedrekord")) {
                signed = Hash.sha256(envelope.getPAE());
                copy.messageSignature(ImmutableMessageSignature.builder()
                        .signature(envelope.getSignature())
                        .build());
            } else {
                copy.dsseEnvelope(envelope);
            }
            checked = copy.build();
        }
        verifier.verify(signed.bytes(), checked, VerificationOptions.empty());
        RekorEntries.requireNames(entry(), leaf);
        RekorEntries.requireAtItsIndex(entry());
    }

    /** The library verifies only the first entry, so nothing is taken from any other. */
    RekorEntry entry() {
        return bundle.getEntries().get(0);
    }

    SigningCertificate certificate() {
        return certificate;
    }

    boolean isCertifiedAt(Instant time) {
        return !time.isBefore(leaf.getNotBefore().toInstant())
                && !time.isAfter(leaf.getNotAfter().toInstant());
    }

    Optional<String> predicateType() {
        return attestation.map(InTotoAttestation::predicateType);
    }

    /** False if the bundle itself says that it is for something else. */
    boolean claimsToCover(Hash artifact) {
        return attestation
                .map(statement -> statement.hasSubject(artifact))
                .or(() -> bundle.getMessageSignature()
                        .flatMap(Bundle.MessageSignature::getMessageDigest)
                        .map(stated -> Arrays.equals(stated.getDigest(), artifact.bytes())))
                .orElse(true);
    }

    /** Fails unless the certificate's key signed this very message. An attestation about it will not do. */
    void requireSigns(Hash message) {
        byte[] signature = bundle.getMessageSignature()
                .orElseThrow(() -> new FormatException(
                        "the Sigstore bundle holds an attestation, and a manifest needs a message signature"))
                .getSignature();
        boolean verifies;
        try {
            verifies = Verifiers.newVerifier(leaf.getPublicKey()).verifyDigest(message.bytes(), signature);
        } catch (GeneralSecurityException | RuntimeException e) {
            throw new VerificationException(
                    Code.BAD_SIGNATURE,
                    "the Sigstore bundle's signature cannot be checked: " + LibraryFailures.reason(e));
        }
        if (!verifies) {
            throw new VerificationException(
                    Code.BAD_SIGNATURE,
                    "the Sigstore bundle does not sign this manifest; it was changed after it was signed");
        }
    }

    /** The times that the log and the timestamp authorities give. They mean something only once the bundle is verified. */
    List<Instant> signedTimes() {
        List<Instant> times = new ArrayList<>();
        if (RekorEntries.isPromised(entry())) {
            times.add(entry().getIntegratedTimeInstant());
        }
        for (Bundle.Timestamp timestamp : bundle.getTimestamps()) {
            try {
                times.add(new TimeStampResponse(timestamp.getRfc3161Timestamp())
                        .getTimeStampToken()
                        .getTimeStampInfo()
                        .getGenTime()
                        .toInstant());
            } catch (TSPException | IOException e) {
                throw new FormatException(
                        "a timestamp in the Sigstore bundle is malformed: " + LibraryFailures.reason(e));
            }
        }
        return times;
    }
}
