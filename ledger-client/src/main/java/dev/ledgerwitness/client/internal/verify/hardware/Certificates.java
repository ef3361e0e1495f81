package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.ByteArrayInputStream;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Parses X.509 certificates with the JDK, and turns its failures into ours. */
final class Certificates {
    private static final String BEGIN = "-----BEGIN CERTIFICATE-----";
    private static final String END = "-----END CERTIFICATE-----";
    private static final char BYTE_ORDER_MARK = 0xFEFF;

    private Certificates() {}

    /** Exactly one certificate. The JDK would also take PEM, indefinite lengths and trailing bytes. */
    static X509Certificate fromDer(byte[] der) {
        if (!startsLikeDer(der)) {
            throw new FormatException("it is not an X.509 certificate in DER");
        }
        X509Certificate certificate;
        byte[] encoded;
        try {
            certificate = (X509Certificate)
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
            encoded = certificate.getEncoded();
        } catch (CertificateException | RuntimeException e) {
            throw new FormatException("it is not an X.509 certificate in DER: " + reason(e));
        }
        if (!Arrays.equals(der, encoded)) {
            throw new FormatException("it has bytes besides one X.509 certificate in DER");
        }
        return certificate;
    }

    /** A sequence with a length of one or two bytes. No text in UTF-8 starts so. */
    private static boolean startsLikeDer(byte[] bytes) {
        return bytes.length > 2 && bytes[0] == 0x30 && (bytes[1] == (byte) 0x81 || bytes[1] == (byte) 0x82);
    }

    /** One certificate in DER, or any number in PEM. */
    static List<X509Certificate> fromFile(byte[] file) {
        return startsLikeDer(file) ? List.of(fromDer(file)) : fromPem(Text.decode(file));
    }

    /** At least one certificate. Text between the blocks is ignored, and so is white space within them. */
    static List<X509Certificate> fromPem(String text) {
        List<X509Certificate> found = new ArrayList<>();
        int previousEnd = 0;
        for (int begin = text.indexOf(BEGIN); begin >= 0; begin = text.indexOf(BEGIN, begin + 1)) {
            if (isCommentedOut(text, previousEnd, begin)) {
                continue;
            }
            int end = text.indexOf(END, begin + BEGIN.length());
            if (end < 0) {
                throw new FormatException("a certificate is cut short: the line " + END + " is missing");
            }
            StringBuilder base64 = new StringBuilder();
            text.substring(begin + BEGIN.length(), end)
                    .codePoints()
                    .filter(c -> !Text.isSpace(c))
                    .forEach(base64::appendCodePoint);
            found.add(fromDer(Encodings.fromBase64(base64.toString())));
            previousEnd = end + END.length();
        }
        if (found.isEmpty()) {
            throw new FormatException("it holds no certificate: the line " + BEGIN + " is missing or commented out");
        }
        return found;
    }

    /** Only white space, or the end of a block that was read, may come before a block on its first line. */
    private static boolean isCommentedOut(String text, int previousEnd, int begin) {
        for (int at = begin; at > previousEnd; at--) {
            char before = text.charAt(at - 1);
            if (before == '\n' || before == '\r') {
                return false;
            } else if (!Text.isSpace(before) && before != BYTE_ORDER_MARK) {
                return true;
            }
        }
        return false;
    }

    static String subject(X509Certificate certificate) {
        return certificate.getSubjectX500Principal().getName();
    }

    /** A certificate, fit for a message. An attestation key's often has no subject. */
    static String show(X509Certificate certificate) {
        String subject = subject(certificate);
        return subject.isEmpty()
                ? "the certificate with the digest " + fingerprint(certificate).hex()
                : "the certificate " + Text.quote(subject);
    }

    static Hash fingerprint(X509Certificate certificate) {
        try {
            return Hash.sha256(certificate.getEncoded());
        } catch (CertificateException e) {
            throw new AssertionError("a parsed certificate keeps its bytes", e);
        }
    }

    /** The purposes that the certificate is limited to, unless it states none. */
    static Optional<List<String>> extendedKeyUsage(X509Certificate certificate) {
        try {
            List<String> purposes = certificate.getExtendedKeyUsage();
            if (purposes == null && certificate.getExtensionValue("2.5.29.37") != null) {
                throw new CertificateParsingException("it cannot be parsed");
            }
            return Optional.ofNullable(purposes);
        } catch (CertificateParsingException | RuntimeException e) {
            throw new FormatException("the extended key usage of " + show(certificate) + ": " + reason(e));
        }
    }

    /** A library's own words, which may quote the input. */
    static String reason(Exception failure) {
        return Text.quote(Objects.requireNonNullElse(
                failure.getMessage(), failure.getClass().getSimpleName()));
    }
}
