package dev.ledgerwitness.client.internal.base.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.FormatException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.openssl.CertificateTrustBlock;
import org.bouncycastle.openssl.X509TrustedCertificateBlock;

/** Reads a file of certificate authorities, and leaves out those that the file itself disables. */
final class CaFile {
    private static final int MAX_BYTES = 8 << 20;
    private static final byte DER_SEQUENCE = 0x30;

    /** Byte order marks, and spaces beyond ASCII, with a character for each byte of their encodings. */
    private static final Pattern OTHER_SPACE = Pattern.compile(
            "\\xEF\\xBB\\xBF|\\xFF\\xFE|\\xFE\\xFF|\\xC2?\\xA0|\\xE2\\x80[\\x80-\\x8B\\xAF]|\\xE3\\x80\\x80");

    /** A block starts a line, or follows one that lacks its newline. With any line commented out, it does not match. */
    private static final Pattern PEM = Pattern.compile("(?:\\G|(?<=[\\r\\n]))[ \\t]{0,80}"
            + "-----BEGIN (?:TRUSTED |X509 )?CERTIFICATE-----([A-Za-z0-9+/=\\s]+)-----END [A-Z0-9 ]+-----");

    private CaFile() {}

    static List<Certificate> read(Path file) {
        byte[] bytes = InputFiles.read(file, MAX_BYTES);
        // Only ASCII matters, so this reads UTF-16 too, and comments in any encoding.
        String text = OTHER_SPACE
                .matcher(new String(bytes, ISO_8859_1).replace("\0", ""))
                .replaceAll(" ");
        List<Certificate> found = PEM.matcher(text)
                .results()
                .flatMap(block -> trusted(() -> Base64.getMimeDecoder().decode(block.group(1))))
                .toList();
        // Java would read PEM here too, and know nothing of what disables it.
        boolean isDer = found.isEmpty() && bytes.length > 0 && bytes[0] == DER_SEQUENCE;
        List<Certificate> all = isDer ? trusted(() -> bytes).toList() : found;
        if (all.isEmpty()) {
            throw new FormatException(InputFiles.show(file) + " holds no certificate to trust for servers; it should be"
                    + " PEM, with a line -----BEGIN CERTIFICATE-----");
        }
        return all;
    }

    /** A system's bundle may hold a certificate that cannot be read, which is then simply not trusted. */
    private static Stream<Certificate> trusted(Supplier<byte[]> encoded) {
        try {
            byte[] der = encoded.get();
            Certificate certificate =
                    CertificateFactory.getInstance("X.509").generateCertificate(new ByteArrayInputStream(der));
            byte[] settings = Arrays.copyOfRange(der, certificate.getEncoded().length, der.length);
            return settings.length == 0 || allowsServers(der, settings) ? Stream.of(certificate) : Stream.empty();
        } catch (CertificateException | IOException | RuntimeException e) {
            return Stream.empty();
        }
    }

    /** OpenSSL's trust settings follow the certificate. Some systems' bundles list distrusted authorities this way. */
    private static boolean allowsServers(byte[] der, byte[] settings) throws IOException {
        CertificateTrustBlock block = new X509TrustedCertificateBlock(der).getTrustBlock();
        // A list of uses that is present and empty allows none, and the block does not tell it from an absent one.
        ASN1Sequence fields = ASN1Sequence.getInstance(settings);
        boolean listsUses = fields.size() > 0 && fields.getObjectAt(0) instanceof ASN1Sequence;
        return !namesServers(block.getProhibitions()) && (!listsUses || namesServers(block.getUses()));
    }

    private static boolean namesServers(Set<ASN1ObjectIdentifier> purposes) {
        return purposes.contains(KeyPurposeId.id_kp_serverAuth.toOID())
                || purposes.contains(KeyPurposeId.anyExtendedKeyUsage.toOID());
    }
}
