package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.server.internal.config.Settings;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.SignatureException;
import java.security.cert.Certificate;
import java.util.Objects;
import java.util.Optional;
import javax.net.ssl.X509KeyManager;

/** Loads the certificate and its key, and finds at start what would otherwise fail every handshake. */
final class Tls {
    private static final int MAX_BYTES = 1 << 20;

    private Tls() {}

    static Optional<PemKeyCertOptions> load(Settings settings, Vertx vertx) {
        Optional<Path> certificate = settings.get(Settings.TLS_CERTIFICATE);
        Optional<Path> key = settings.get(Settings.TLS_KEY);
        return certificate.map(file -> load(file, key.orElseThrow(), vertx));
    }

    private static PemKeyCertOptions load(Path certificate, Path key, Vertx vertx) {
        PemKeyCertOptions pem =
                new PemKeyCertOptions().setCertValue(read(certificate)).setKeyValue(read(key));
        String files = "cannot serve TLS with " + InputFiles.show(certificate) + " and " + InputFiles.show(key) + ": ";
        boolean paired;
        try {
            X509KeyManager keys =
                    (X509KeyManager) pem.getKeyManagerFactory(vertx).getKeyManagers()[0];
            String alias = Objects.requireNonNullElseGet(
                    keys.chooseServerAlias("EC", null, null), () -> keys.chooseServerAlias("RSA", null, null));
            paired = isPair(keys.getPrivateKey(alias), keys.getCertificateChain(alias)[0]);
        } catch (Exception e) {
            // The parser's message is left out, as it could quote the key.
            throw new FormatException(files + "expected a PEM certificate chain and an unencrypted PEM RSA or EC key");
        }
        if (!paired) {
            throw new FormatException(files + "the key does not belong to the first certificate");
        }
        return pem;
    }

    private static Buffer read(Path file) {
        return Buffer.buffer(InputFiles.parse(file, MAX_BYTES, Text::decode));
    }

    private static boolean isPair(PrivateKey key, Certificate certificate) throws GeneralSecurityException {
        Signature signature =
                Signature.getInstance(key.getAlgorithm().equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
        signature.initSign(key);
        byte[] signed = signature.sign();
        signature.initVerify(certificate.getPublicKey());
        try {
            return signature.verify(signed);
        } catch (SignatureException otherKeySize) {
            return false;
        }
    }
}
