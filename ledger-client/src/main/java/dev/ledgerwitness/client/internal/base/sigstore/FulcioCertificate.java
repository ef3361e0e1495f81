package dev.ledgerwitness.client.internal.base.sigstore;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.FulcioExtensions;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1UTF8String;
import org.bouncycastle.asn1.BERTags;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.KeyPurposeId;

/** Reads whom a Sigstore certificate was issued to. It does not check who issued it. */
final class FulcioCertificate {
    private static final Set<Integer> NAME_TYPES =
            Set.of(GeneralName.rfc822Name, GeneralName.uniformResourceIdentifier);

    private FulcioCertificate() {}

    static SigningCertificate read(X509Certificate leaf) {
        try {
            List<String> purposes = Objects.requireNonNullElse(leaf.getExtendedKeyUsage(), List.of());
            if (!purposes.contains(KeyPurposeId.id_kp_codeSigning.getId()) || leaf.getBasicConstraints() >= 0) {
                throw new FormatException("the Sigstore bundle's certificate is not one for signing code");
            }
            Map<String, String> extensions = extensions(leaf);
            return new SigningCertificate(
                    Optional.ofNullable(extensions.get(FulcioExtensions.ISSUER))
                            .or(() -> value(leaf, FulcioExtensions.LEGACY_ISSUER)
                                    .map(ASN1OctetString::getOctets)
                                    .map(Text::utf8))
                            .orElseThrow(
                                    () -> new FormatException("the Sigstore bundle's certificate names no issuer")),
                    subject(leaf),
                    extensions,
                    leaf.getNotBefore().toInstant(),
                    leaf.getTBSCertificate());
        } catch (CertificateException | IllegalArgumentException e) {
            throw new FormatException("the Sigstore bundle's certificate is malformed: " + LibraryFailures.reason(e));
        }
    }

    private static String subject(X509Certificate leaf) throws CertificateException {
        List<List<?>> names = List.copyOf(
                Objects.<Collection<List<?>>>requireNonNullElse(leaf.getSubjectAlternativeNames(), List.of()));
        if (names.size() != 1 || !NAME_TYPES.contains(names.get(0).get(0))) {
            throw new FormatException(
                    "the Sigstore bundle's certificate does not name exactly one URL or email address,"
                            + " and no other kind of subject is supported");
        }
        return (String) names.get(0).get(1);
    }

    private static Map<String, String> extensions(X509Certificate leaf) {
        Map<String, String> texts = new HashMap<>();
        for (String oid : Objects.requireNonNullElse(leaf.getNonCriticalExtensionOIDs(), Set.<String>of())) {
            if (FulcioExtensions.isExtension(oid)) {
                value(leaf, oid).flatMap(FulcioCertificate::text).ifPresent(text -> texts.put(oid, text));
            }
        }
        return texts;
    }

    /** A later extension may hold something else. It then matches no identity, and does no harm. */
    private static Optional<String> text(ASN1OctetString value) {
        byte[] der = value.getOctets();
        return der.length > 0 && der[0] == BERTags.UTF8_STRING
                ? Optional.of(ASN1UTF8String.getInstance(der).getString())
                : Optional.empty();
    }

    private static Optional<ASN1OctetString> value(X509Certificate leaf, String oid) {
        return Optional.ofNullable(leaf.getExtensionValue(oid)).map(ASN1OctetString::getInstance);
    }
}
