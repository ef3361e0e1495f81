package dev.ledgerwitness.client.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.text.Identities;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.FulcioExtensions;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERUTF8String;
import org.bouncycastle.asn1.x500.X500Name;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A Sigstore of its own: a certificate authority, a certificate log and a Rekor, which sign for real and check nothing. */
public final class TestSigstore {
    public static final String ISSUER = Identities.GITHUB_ISSUER;
    public static final Instant START = Instant.parse("2020-01-01T00:00:00Z");

    private static final String REKOR = "rekor.example.test";
    private static final X500Name AUTHORITY = new X500Name("CN=test authority");
    private static final ASN1ObjectIdentifier SCT_LIST = new ASN1ObjectIdentifier("1.3.6.1.4.1.11129.2.4.2");

    private final KeyPair authority = newKey();
    private final KeyPair certificateLog = newKey();
    private final KeyPair rekor = newKey();
    private final byte[] root = must(() -> signed(new JcaX509v3CertificateBuilder(
                            AUTHORITY,
                            BigInteger.ONE,
                            Date.from(START),
                            Date.from(START.plus(Duration.ofDays(36500))),
                            AUTHORITY,
                            authority.getPublic())
                    .addExtension(Extension.basicConstraints, true, new BasicConstraints(true)))
            .getEncoded());

    /** Who has logged in. */
    public record Login(String issuer, String subject, Map<String, String> extensions) {
        /** A run of a repository's own release.yml. */
        public static Login workflow(String repository, String ref) {
            return workflow(repository, ref, repository);
        }

        public static Login workflow(String repository, String ref, String caller) {
            return new Login(
                    ISSUER,
                    "https://github.com/" + repository + "/.github/workflows/release.yml@" + ref,
                    Map.of(
                            FulcioExtensions.REPOSITORY,
                            "https://github.com/" + caller,
                            FulcioExtensions.COMMIT,
                            "c0ffee",
                            FulcioExtensions.OWNER_ID,
                            "1234",
                            FulcioExtensions.RUN,
                            "https://github.com/" + caller + "/actions/runs/9"));
        }

        /** The options of {@code verify} that name it. */
        public String asOptions() {
            return " --certificate-identity " + subject + " --certificate-oidc-issuer " + issuer;
        }
    }

    /** A key with its certificate. Its bundles are logged at {@code loggedAt}. */
    public final class Signer {
        private final KeyPair key = newKey();
        private final byte[] certificate;
        private Instant loggedAt;
        private Signer loggedAs = this;

        private Signer(Login login, Instant issuedAt, KeyPurposeId purpose) {
            loggedAt = issuedAt;
            certificate = must(() -> certify(key, login, issuedAt, purpose));
        }

        public Signer loggedAt(Instant time) {
            loggedAt = time;
            return this;
        }

        /** Has the log's entries name another's certificate. */
        public Signer loggedAs(Signer other) {
            loggedAs = other;
            return this;
        }

        public JsonObject sign(byte[] message) {
            Hash digest = Hash.sha256(message);
            String signature = base64(signWith(key, message));
            JsonObject spec = new JsonObject()
                    .put("data", new JsonObject().put("hash", hash(digest)))
                    .put(
                            "signature",
                            new JsonObject()
                                    .put("content", signature)
                                    .put("publicKey", new JsonObject().put("content", pem())));
            JsonObject stated = new JsonObject().put("algorithm", "SHA2_256").put("digest", base64(digest.bytes()));
            return bundle("hashedrekord", spec)
                    .put(
                            "messageSignature",
                            new JsonObject().put("messageDigest", stated).put("signature", signature));
        }

        public JsonObject attest(byte[] subject, String name) {
            return attest(subject, name, false);
        }

        /** Logged as Rekor v2 logs an envelope: as a plain signature over its encoding. */
        public JsonObject attestAsSignature(byte[] subject) {
            return attest(subject, "file", true);
        }

        private JsonObject attest(byte[] subject, String name, boolean asSignature) {
            String type = "application/vnd.in-toto+json";
            byte[] payload = new JsonObject()
                    .put("_type", "https://in-toto.io/Statement/v1")
                    .put(
                            "subject",
                            one(new JsonObject()
                                    .put("name", name)
                                    .put(
                                            "digest",
                                            new JsonObject()
                                                    .put(
                                                            "sha256",
                                                            Hash.sha256(subject).hex()))))
                    .put("predicateType", "https://example.test/provenance")
                    .put("predicate", new JsonObject())
                    .canonical();
            byte[] header = ("DSSEv1 " + type.length() + " " + type + " " + payload.length + " ").getBytes(UTF_8);
            JsonObject plain = sign(concatenate(header, payload));
            String signature = plain.object("messageSignature").string("signature");
            JsonObject spec = new JsonObject()
                    .put("payloadHash", hash(Hash.sha256(payload)))
                    .put(
                            "signatures",
                            one(new JsonObject().put("signature", signature).put("verifier", pem())));
            return (asSignature ? plain.without("messageSignature") : bundle("dsse", spec))
                    .put(
                            "dsseEnvelope",
                            new JsonObject()
                                    .put("payload", base64(payload))
                                    .put("payloadType", type)
                                    .put("signatures", one(new JsonObject().put("sig", signature))));
        }

        private String pem() {
            String lines = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(loggedAs.certificate);
            return base64(("-----BEGIN CERTIFICATE-----\n" + lines + "\n-----END CERTIFICATE-----\n").getBytes(UTF_8));
        }

        private JsonObject bundle(String kind, JsonObject spec) {
            return new JsonObject()
                    .put("mediaType", "application/vnd.dev.sigstore.bundle.v0.3+json")
                    .put(
                            "verificationMaterial",
                            new JsonObject()
                                    .put("certificate", new JsonObject().put("rawBytes", base64(certificate)))
                                    .put("tlogEntries", one(log(kind, spec, loggedAt))));
        }
    }

    public Signer logIn(Login login, Instant time) {
        return logIn(login, time, KeyPurposeId.id_kp_codeSigning);
    }

    public Signer logIn(Login login, Instant time, KeyPurposeId purpose) {
        return new Signer(login, time, purpose);
    }

    public static byte[] bytes(JsonObject json) {
        return json.compact().getBytes(UTF_8);
    }

    public JsonObject trustedRoot() {
        JsonObject chain = new JsonObject().put("certificates", one(new JsonObject().put("rawBytes", base64(root))));
        return new JsonObject()
                .put("mediaType", "application/vnd.dev.sigstore.trustedroot+json;version=0.1")
                .put("tlogs", one(logKey(REKOR, rekor)))
                .put("ctlogs", one(logKey("ct.example.test", certificateLog)))
                .put(
                        "certificateAuthorities",
                        one(new JsonObject()
                                .put("uri", "https://fulcio.example.test")
                                .put("certChain", chain)
                                .put("validFor", validity())));
    }

    public Path writeTrustedRoot(Path file) {
        DurableFiles.replace(file, bytes(trustedRoot()));
        return file;
    }

    private static JsonObject validity() {
        return new JsonObject().put("start", START.toString());
    }

    private static JsonObject logKey(String host, KeyPair key) {
        return new JsonObject()
                .put("baseUrl", "https://" + host)
                .put("hashAlgorithm", "SHA2_256")
                .put("logId", new JsonObject().put("keyId", base64(idOf(key).bytes())))
                .put(
                        "publicKey",
                        new JsonObject()
                                .put("rawBytes", base64(key.getPublic().getEncoded()))
                                .put("keyDetails", "PKIX_ECDSA_P256_SHA_256")
                                .put("validFor", validity()));
    }

    /** Each entry is the only one in a tree of its own. */
    private JsonObject log(String kind, JsonObject spec, Instant time) {
        byte[] body = new JsonObject()
                .put("apiVersion", "0.0.1")
                .put("kind", kind)
                .put("spec", spec)
                .canonical();
        byte[] promised = new JsonObject()
                .put("body", base64(body))
                .put("integratedTime", time.getEpochSecond())
                .put("logID", idOf(rekor).hex())
                .put("logIndex", 41)
                .canonical();
        String treeRoot = base64(TreeHash.leaf(body).bytes());
        String note = REKOR + " - 1\n1\n" + treeRoot + "\n";
        byte[] signature = concatenate(Arrays.copyOf(idOf(rekor).bytes(), 4), signWith(rekor, note.getBytes(UTF_8)));
        return new JsonObject()
                .put("logIndex", "41")
                .put("logId", new JsonObject().put("keyId", base64(idOf(rekor).bytes())))
                .put("kindVersion", new JsonObject().put("kind", kind).put("version", "0.0.1"))
                .put("integratedTime", Long.toString(time.getEpochSecond()))
                .put(
                        "inclusionPromise",
                        new JsonObject().put("signedEntryTimestamp", base64(signWith(rekor, promised))))
                .put(
                        "inclusionProof",
                        new JsonObject()
                                .put("rootHash", treeRoot)
                                .put("treeSize", "1")
                                .put(
                                        "checkpoint",
                                        new JsonObject()
                                                .put(
                                                        "envelope",
                                                        note + "\n— " + REKOR + " " + base64(signature) + "\n")))
                .put("canonicalizedBody", base64(body));
    }

    private byte[] certify(KeyPair key, Login login, Instant time, KeyPurposeId purpose) throws Exception {
        int nameType = login.subject().contains("://") ? GeneralName.uniformResourceIdentifier : GeneralName.rfc822Name;
        X509v3CertificateBuilder draft = new JcaX509v3CertificateBuilder(
                        AUTHORITY,
                        BigInteger.TWO,
                        Date.from(time),
                        Date.from(time.plus(Duration.ofMinutes(10))),
                        new X500Name(""),
                        key.getPublic())
                .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(purpose))
                .addExtension(
                        Extension.subjectAlternativeName,
                        true,
                        new GeneralNames(new GeneralName(nameType, login.subject())))
                .addExtension(
                        new ASN1ObjectIdentifier(FulcioExtensions.ISSUER), false, new DERUTF8String(login.issuer()));
        for (Map.Entry<String, String> extension : login.extensions().entrySet()) {
            draft.addExtension(
                    new ASN1ObjectIdentifier(extension.getKey()), false, new DERUTF8String(extension.getValue()));
        }
        byte[] precertificate =
                signed(draft).toASN1Structure().getTBSCertificate().getEncoded();
        return signed(draft.addExtension(SCT_LIST, false, new DEROctetString(timestamp(precertificate, time))))
                .getEncoded();
    }

    /** RFC 6962's list of one signed certificate timestamp. */
    private byte[] timestamp(byte[] precertificate, Instant time) {
        byte[] signature = signWith(
                certificateLog,
                ByteBuffer.allocate(49 + precertificate.length)
                        .putShort((short) 0)
                        .putLong(time.toEpochMilli())
                        .putShort((short) 1)
                        .put(idOf(authority).bytes())
                        .put((byte) 0)
                        .putShort((short) precertificate.length)
                        .put(precertificate)
                        .array());
        int length = 47 + signature.length;
        return ByteBuffer.allocate(4 + length)
                .putShort((short) (length + 2))
                .putShort((short) length)
                .put((byte) 0)
                .put(idOf(certificateLog).bytes())
                .putLong(time.toEpochMilli())
                .put(new byte[] {0, 0, 4, 3})
                .putShort((short) signature.length)
                .put(signature)
                .array();
    }

    private X509CertificateHolder signed(X509v3CertificateBuilder draft) throws Exception {
        return draft.build(new JcaContentSignerBuilder("SHA256withECDSA").build(authority.getPrivate()));
    }

    private static KeyPair newKey() {
        return must(() -> {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
            generator.initialize(new ECGenParameterSpec("secp256r1"));
            return generator.generateKeyPair();
        });
    }

    private static byte[] signWith(KeyPair key, byte[] message) {
        return must(() -> {
            Signature signature = Signature.getInstance("SHA256withECDSA");
            signature.initSign(key.getPrivate());
            signature.update(message);
            return signature.sign();
        });
    }

    private static Hash idOf(KeyPair key) {
        return Hash.sha256(key.getPublic().getEncoded());
    }

    private static JsonObject hash(Hash digest) {
        return new JsonObject().put("algorithm", "sha256").put("value", digest.hex());
    }

    private static Json one(Json item) {
        return new Json.Array(List.of(item));
    }

    private static String base64(byte[] bytes) {
        return Encodings.base64(bytes);
    }

    private static <T> T must(Callable<T> work) {
        try {
            return work.call();
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }
}
