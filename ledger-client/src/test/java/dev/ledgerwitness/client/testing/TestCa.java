package dev.ledgerwitness.client.testing;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PublicKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.GeneralSubtree;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.NameConstraints;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A certificate authority for tests of hardware evidence. Its certificates last from 2000 to 2100 unless told. */
public final class TestCa {
    public static final String ATTESTATION_KEY = "2.23.133.8.3";

    private final KeyPair keys;

    /** This authority's certificate, and then its issuers'. */
    private final List<X509Certificate> chain;

    /** A certificate that is yet to be signed. */
    public static final class Draft {
        public String subject;
        public Instant from = Instant.parse("2000-01-01T00:00:00Z");
        public Instant until = Instant.parse("2100-01-01T00:00:00Z");
        public BasicConstraints constraints = new BasicConstraints(false);
        public int usage = KeyUsage.digitalSignature;
        public List<String> purposes = List.of();
        public List<String> permittedNames = List.of();
        public String algorithm = "SHA384withECDSA";

        private Draft(String subject) {
            this.subject = subject;
        }

        private Draft asAuthority() {
            constraints = new BasicConstraints(true);
            usage = KeyUsage.keyCertSign;
            return this;
        }
    }

    private TestCa(KeyPair keys, X509Certificate own, List<X509Certificate> issuers) {
        this.keys = keys;
        chain = Stream.concat(Stream.of(own), issuers.stream()).toList();
    }

    public static TestCa root(String subject) {
        return root(subject, ecKeys(384), draft -> {});
    }

    public static TestCa root(String subject, KeyPair keys, Consumer<Draft> change) {
        Draft draft = new Draft(subject).asAuthority();
        change.accept(draft);
        return new TestCa(keys, sign(draft, keys.getPublic(), new X500Principal(subject), keys), List.of());
    }

    public TestCa intermediate(String subject, Consumer<Draft> change) {
        KeyPair own = ecKeys(384);
        return new TestCa(own, issue(subject, own.getPublic(), draft -> change.accept(draft.asAuthority())), chain);
    }

    public X509Certificate issue(String subject, PublicKey key, Consumer<Draft> change) {
        Draft draft = new Draft(subject);
        change.accept(draft);
        return sign(draft, key, certificate().getSubjectX500Principal(), keys);
    }

    public X509Certificate certificate() {
        return chain.get(0);
    }

    /** This authority's certificate first, and the root's last. */
    public List<X509Certificate> chain() {
        return chain;
    }

    /** A hardware policy for one type of evidence that trusts this authority's root. */
    public JsonObject policy(String type, JsonObject pcrs) {
        Json roots = Json.array(List.of(pem(chain.get(chain.size() - 1))), Json::of);
        return new JsonObject().put(type, new JsonObject().put("roots", roots).put("pcrs", pcrs));
    }

    private static X509Certificate sign(Draft draft, PublicKey key, X500Principal issuer, KeyPair issuerKeys) {
        JcaX509v3CertificateBuilder builder = new JcaX509v3CertificateBuilder(
                issuer,
                new BigInteger(1, Hash.sha256(key.getEncoded()).bytes(), 0, 16),
                Date.from(draft.from),
                Date.from(draft.until),
                new X500Principal(draft.subject),
                key);
        try {
            builder.addExtension(Extension.basicConstraints, true, draft.constraints);
            builder.addExtension(Extension.keyUsage, true, new KeyUsage(draft.usage));
            if (!draft.purposes.isEmpty()) {
                KeyPurposeId[] purposes = draft.purposes.stream()
                        .map(oid -> KeyPurposeId.getInstance(new ASN1ObjectIdentifier(oid)))
                        .toArray(KeyPurposeId[]::new);
                builder.addExtension(Extension.extendedKeyUsage, true, new ExtendedKeyUsage(purposes));
            }
            if (!draft.permittedNames.isEmpty()) {
                GeneralSubtree[] permitted = draft.permittedNames.stream()
                        .map(name -> X500Name.getInstance(new X500Principal(name).getEncoded()))
                        .map(name -> new GeneralSubtree(new GeneralName(name)))
                        .toArray(GeneralSubtree[]::new);
                builder.addExtension(Extension.nameConstraints, true, new NameConstraints(permitted, null));
            }
            if (draft.subject.isEmpty()) {
                GeneralName model = new GeneralName(GeneralName.directoryName, "2.23.133.2.2=Test TPM");
                builder.addExtension(Extension.subjectAlternativeName, true, new GeneralNames(model));
            }
            JcaContentSignerBuilder signer = new JcaContentSignerBuilder(draft.algorithm);
            if (draft.algorithm.endsWith("MGF1")) {
                signer.setProvider(new BouncyCastleProvider());
            }
            return new JcaX509CertificateConverter()
                    .getCertificate(builder.build(signer.build(issuerKeys.getPrivate())));
        } catch (IOException | GeneralSecurityException | OperatorCreationException e) {
            throw new IllegalStateException(e);
        }
    }

    public static KeyPair ecKeys(int bits) {
        return keys("EC", bits);
    }

    public static KeyPair keys(String algorithm, int bits) {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance(algorithm);
            generator.initialize(bits);
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    public static byte[] der(X509Certificate certificate) {
        try {
            return certificate.getEncoded();
        } catch (CertificateException e) {
            throw new IllegalStateException(e);
        }
    }

    public static String pem(X509Certificate certificate) {
        return "-----BEGIN CERTIFICATE-----\n"
                + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der(certificate))
                + "\n-----END CERTIFICATE-----\n";
    }
}
