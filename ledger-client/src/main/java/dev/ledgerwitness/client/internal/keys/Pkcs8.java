package dev.ledgerwitness.client.internal.keys;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.util.PBKDF2Config;
import org.bouncycastle.crypto.util.PrivateKeyFactory;
import org.bouncycastle.jce.provider.BouncyCastleProvider;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.OutputEncryptor;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfo;
import org.bouncycastle.pkcs.PKCS8EncryptedPrivateKeyInfoBuilder;
import org.bouncycastle.pkcs.PKCSException;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEInputDecryptorProviderBuilder;
import org.bouncycastle.pkcs.jcajce.JcePKCSPBEOutputEncryptorBuilder;

/**
 * PKCS#8 beyond the plain form that {@link Der} reads. Bouncy Castle reports bad input with many unchecked exceptions,
 * whose messages may quote it, so none is passed on.
 */
final class Pkcs8 {
    private static final int ITERATIONS = 600_000;
    private static final int SALT_BYTES = 16;

    private Pkcs8() {}

    static SigningKey read(byte[] der) {
        Object key;
        try {
            key = PrivateKeyFactory.createKey(der);
        } catch (IOException | RuntimeException e) {
            throw new FormatException("the PRIVATE KEY block is damaged; copy the whole key");
        }
        if (key instanceof Ed25519PrivateKeyParameters ed25519) {
            return SigningKey.fromSeed(ed25519.getEncoded());
        }
        throw new FormatException("this private key is not Ed25519; make one with ledger key generate");
    }

    static KeyMaterial readEncrypted(byte[] der) {
        try {
            PKCS8EncryptedPrivateKeyInfo info = new PKCS8EncryptedPrivateKeyInfo(der);
            return new KeyMaterial.Locked(
                    Optional.empty(), passphrase -> decrypt(info, passphrase).map(Pkcs8::read));
        } catch (IOException | RuntimeException e) {
            throw new FormatException("the ENCRYPTED PRIVATE KEY block is damaged; copy the whole key");
        }
    }

    private static Optional<byte[]> decrypt(PKCS8EncryptedPrivateKeyInfo info, String passphrase) {
        try {
            return Optional.of(info.decryptPrivateKeyInfo(new JcePKCSPBEInputDecryptorProviderBuilder()
                            .setProvider(new BouncyCastleProvider())
                            .build(passphrase.toCharArray()))
                    .getEncoded());
        } catch (PKCSException | IOException | RuntimeException e) {
            return Optional.empty();
        }
    }

    /** PEM under PBES2, with PBKDF2-HMAC-SHA256 and AES-256-CBC, which every OpenSSL that knows Ed25519 reads. */
    static byte[] encrypt(SigningKey key, String passphrase) {
        PBKDF2Config derivation = new PBKDF2Config.Builder()
                .withPRF(PBKDF2Config.PRF_SHA256)
                .withIterationCount(ITERATIONS)
                .withSaltLength(SALT_BYTES)
                .build();
        try {
            OutputEncryptor cipher = new JcePKCSPBEOutputEncryptorBuilder(
                            derivation, NISTObjectIdentifiers.id_aes256_CBC)
                    .setProvider(new BouncyCastleProvider())
                    .build(passphrase.toCharArray());
            byte[] der = new PKCS8EncryptedPrivateKeyInfoBuilder(PrivateKeyInfo.getInstance(Der.encode(key)))
                    .build(cipher)
                    .getEncoded();
            return Der.pem("ENCRYPTED PRIVATE KEY", der).getBytes(StandardCharsets.US_ASCII);
        } catch (OperatorCreationException | IOException e) {
            throw new IllegalStateException("Bouncy Castle has PBKDF2 and AES", e);
        }
    }
}
