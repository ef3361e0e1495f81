package dev.ledgerwitness.client.internal.base.keyfiles;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.bouncycastle.asn1.pkcs.EncryptedPrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.util.PrivateKeyFactory;

/**
 * PKCS#8 beyond the plain form that {@link Der} reads. Bouncy Castle reports bad input with many unchecked exceptions,
 * whose messages may quote it, so none is passed on.
 */
public final class Pkcs8 {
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
            EncryptedPrivateKeyInfo info = EncryptedPrivateKeyInfo.getInstance(der);
            Pbes2 scheme = new Pbes2(info.getEncryptionAlgorithm());
            return new KeyMaterial.Locked(
                    Optional.empty(),
                    passphrase ->
                            decrypt(scheme, info.getEncryptedData(), passphrase).map(Pkcs8::read));
        } catch (FormatException e) {
            throw e;
        } catch (RuntimeException e) {
            throw new FormatException("the ENCRYPTED PRIVATE KEY block is damaged; copy the whole key");
        }
    }

    private static Optional<byte[]> decrypt(Pbes2 scheme, byte[] encrypted, String passphrase) {
        try {
            return scheme.decrypt(encrypted, passphrase).filter(der -> PrivateKeyInfo.getInstance(der) != null);
        } catch (RuntimeException noiseOrDamage) {
            return Optional.empty();
        }
    }

    public static byte[] encrypt(SigningKey key, String passphrase) {
        Pbes2 scheme = Pbes2.fresh();
        try {
            byte[] der = new EncryptedPrivateKeyInfo(scheme.algorithm(), scheme.encrypt(Der.encode(key), passphrase))
                    .getEncoded();
            return Der.pem("ENCRYPTED PRIVATE KEY", der).getBytes(StandardCharsets.US_ASCII);
        } catch (IOException e) {
            throw new UncheckedIOException("encoding to memory does no I/O", e);
        }
    }
}
