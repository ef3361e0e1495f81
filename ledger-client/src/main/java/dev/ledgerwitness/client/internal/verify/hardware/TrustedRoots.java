package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.security.AlgorithmParameters;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.cert.CertPathValidator;
import java.security.cert.CertificateFactory;
import java.security.cert.PKIXParameters;
import java.security.cert.TrustAnchor;
import java.security.cert.X509CertSelector;
import java.security.cert.X509Certificate;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.PSSParameterSpec;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.ASN1OctetString;

/** The policy's root certificates for one type of evidence, and the validation of a chain against them. */
final class TrustedRoots {
    private static final int MAX_CHAIN = 8;
    private static final int DIGITAL_SIGNATURE = 0;
    private static final int KEY_CERT_SIGN = 5;
    private static final Pattern STRONG = Pattern.compile("SHA-?(256|384|512)(with(RSA|ECDSA))?|Ed25519|Ed448");

    private final List<X509Certificate> roots;

    /** A validated chain, from the signing key's certificate to the trusted root. */
    static final class Chain {
        private final List<X509Certificate> certificates;

        private Chain(List<X509Certificate> belowRoot, X509Certificate root) {
            certificates = Stream.concat(belowRoot.stream(), Stream.of(root)).toList();
        }

        X509Certificate leaf() {
            return certificates.get(0);
        }

        /** The intermediates, and then the root. */
        List<X509Certificate> authorities() {
            return certificates.subList(1, certificates.size());
        }

        X509Certificate root() {
            return certificates.get(certificates.size() - 1);
        }
    }

    TrustedRoots(List<X509Certificate> roots) {
        if (roots.isEmpty()) {
            throw new FormatException("roots: give at least one root certificate");
        }
        this.roots = roots;
    }

    /** The JDK takes any certificate as a trust anchor. */
    static List<X509Certificate> requireAuthorities(List<X509Certificate> roots) {
        for (X509Certificate root : roots) {
            if (root.getBasicConstraints() < 0 || !allows(root, KEY_CERT_SIGN)) {
                throw new FormatException(Certificates.show(root)
                        + " may not issue certificates; give the certificate of the authority that issued it");
            }
        }
        return roots;
    }

    static void requireLength(int certificates) {
        if (certificates < 1 || certificates > MAX_CHAIN) {
            throw new FormatException("a chain has from 1 to " + MAX_CHAIN + " certificates, not " + certificates);
        }
    }

    /**
     * Validates a chain that has the signing key's certificate first, and each issuer after what it issued. It may
     * leave out the root. Revocation is not checked, so nothing is fetched.
     */
    Chain validate(List<X509Certificate> chain, Instant at) {
        requireLength(chain.size());
        requireSigningKey(chain.get(0));
        int end = 1;
        while (end < chain.size() && !roots.contains(chain.get(end))) {
            end++;
        }
        List<X509Certificate> path = chain.subList(0, end);
        X500Principal issuer = path.get(end - 1).getIssuerX500Principal();
        VerificationException failure = EvidenceCheck.rejection("the certificates lead to "
                + Text.quote(issuer.getName()) + ", which is not a root that the hardware policy trusts");
        // A renewed root has the name of the one before it.
        for (X509Certificate root : roots) {
            if (root.getSubjectX500Principal().equals(issuer)) {
                try {
                    return validate(path, root, at);
                } catch (VerificationException e) {
                    failure = e;
                }
            }
        }
        throw failure;
    }

    private static Chain validate(List<X509Certificate> path, X509Certificate root, Instant at) {
        Chain chain = new Chain(path, root);
        // The JDK checks neither the dates, the path length nor the name constraints of a trust anchor.
        for (X509Certificate certificate : chain.certificates) {
            requireValidAt(certificate, at);
            requireStrongKey(certificate);
        }
        long intermediates = path.stream()
                .skip(1)
                .filter(one -> !one.getSubjectX500Principal().equals(one.getIssuerX500Principal()))
                .count();
        if (intermediates > root.getBasicConstraints()) {
            throw EvidenceCheck.rejection("the chain is longer than " + Certificates.show(root) + " allows");
        }
        requirePermittedNames(path, root);
        path.forEach(TrustedRoots::requireStrongSignature);
        try {
            PKIXParameters parameters = new PKIXParameters(Set.of(new TrustAnchor(root, null)));
            parameters.setRevocationEnabled(false);
            parameters.setDate(Date.from(at));
            // Qualifiers are notices for people, which some issuers put in a critical extension.
            parameters.setPolicyQualifiersRejected(false);
            CertPathValidator.getInstance("PKIX")
                    .validate(CertificateFactory.getInstance("X.509").generateCertPath(path), parameters);
        } catch (GeneralSecurityException | RuntimeException e) {
            throw EvidenceCheck.rejection("the certificates do not chain to the trusted root "
                    + Text.quote(Certificates.subject(root)) + ": " + Certificates.reason(e));
        }
        return chain;
    }

    private static void requirePermittedNames(List<X509Certificate> path, X509Certificate root) {
        byte[] constraints = root.getExtensionValue("2.5.29.30");
        if (constraints == null) {
            return;
        }
        X509CertSelector permitted = new X509CertSelector();
        List<X509Certificate> outside;
        try {
            permitted.setNameConstraints(
                    ASN1OctetString.getInstance(constraints).getOctets());
            outside = path.stream().filter(one -> !permitted.match(one)).toList();
        } catch (IOException | RuntimeException e) {
            throw EvidenceCheck.rejection("the name constraints of " + Certificates.show(root) + " cannot be checked: "
                    + Certificates.reason(e));
        }
        if (!outside.isEmpty()) {
            throw EvidenceCheck.rejection(Certificates.show(outside.get(0)) + " is outside the name constraints of "
                    + Certificates.show(root));
        }
    }

    private static void requireSigningKey(X509Certificate leaf) {
        if (leaf.getBasicConstraints() >= 0) {
            throw EvidenceCheck.rejection(
                    Certificates.show(leaf) + " is an authority's, but the signing key's certificate must come first");
        } else if (!allows(leaf, DIGITAL_SIGNATURE)) {
            throw EvidenceCheck.rejection(Certificates.show(leaf) + " has a key usage that forbids signing");
        }
    }

    private static boolean allows(X509Certificate certificate, int usage) {
        boolean[] usages = certificate.getKeyUsage();
        return usages == null ? certificate.getExtensionValue("2.5.29.15") == null : usages[usage];
    }

    private static void requireValidAt(X509Certificate certificate, Instant at) {
        Instant from = certificate.getNotBefore().toInstant();
        Instant until = certificate.getNotAfter().toInstant();
        if (at.isBefore(from) || at.isAfter(until)) {
            throw EvidenceCheck.rejection(
                    Certificates.show(certificate) + " is valid from " + from + " to " + until + ", not at " + at);
        }
    }

    private static void requireStrongKey(X509Certificate certificate) {
        PublicKey key = certificate.getPublicKey();
        if ((key instanceof RSAPublicKey rsa && rsa.getModulus().bitLength() < 2048)
                || (key instanceof ECPublicKey ec && ec.getParams().getOrder().bitLength() < 256)) {
            throw EvidenceCheck.rejection(
                    Certificates.show(certificate) + " has a weak key; RSA needs 2048 bits, and an elliptic curve 256");
        }
    }

    /** The JDK refuses SHA-1 only under the roots that it ships. */
    private static void requireStrongSignature(X509Certificate certificate) {
        String algorithm = certificate.getSigAlgName();
        if (algorithm.equals("RSASSA-PSS")) {
            try {
                AlgorithmParameters parameters = AlgorithmParameters.getInstance(algorithm);
                parameters.init(certificate.getSigAlgParams());
                algorithm = parameters.getParameterSpec(PSSParameterSpec.class).getDigestAlgorithm();
            } catch (GeneralSecurityException | IOException | RuntimeException e) {
                throw new FormatException(
                        "the signature algorithm of " + Certificates.show(certificate) + ": " + Certificates.reason(e));
            }
        }
        if (!STRONG.matcher(algorithm).matches()) {
            throw EvidenceCheck.rejection(Certificates.show(certificate) + " is signed with " + Text.quote(algorithm)
                    + "; its issuer must use EdDSA, or RSA or ECDSA with SHA-256, SHA-384 or SHA-512");
        }
    }
}
