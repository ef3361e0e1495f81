package dev.ledgerwitness.client.internal.base.keyfiles;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.fuzz.Checks;
import dev.ledgerwitness.fuzz.Fixtures;
import dev.ledgerwitness.fuzz.Target;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.KeyClaim;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Timestamps;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.misc.MiscObjectIdentifiers;
import org.bouncycastle.asn1.misc.ScryptParams;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.EncryptedPrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.EncryptionScheme;
import org.bouncycastle.asn1.pkcs.KeyDerivationFunc;
import org.bouncycastle.asn1.pkcs.PBES2Parameters;
import org.bouncycastle.asn1.pkcs.PBKDF2Params;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.util.OpenSSHPrivateKeyUtil;
import org.bouncycastle.crypto.util.OpenSSHPublicKeyUtil;

/** Key files of every form, and claims. An input is a file, and also the bytes inside each kind of PEM block. */
public final class KeyFileTarget implements Target {
    private static final SigningKey KEY = Fixtures.key("fuzz");
    private static final String PASSPHRASE = "fuzz";
    private static final String ENCRYPTED = "ENCRYPTED PRIVATE KEY";
    private static final KeyDerivationFunc PBKDF2 =
            new KeyDerivationFunc(PKCSObjectIdentifiers.id_PBKDF2, new PBKDF2Params(new byte[8], 1));
    private static final KeyDerivationFunc SCRYPT =
            new KeyDerivationFunc(MiscObjectIdentifiers.id_scrypt, new ScryptParams(new byte[8], 2, 1, 1));

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        AuthorId author = new AuthorId(7);
        PublicKey master = Fixtures.key("master").publicKey();
        KeyClaim claim = KeyClaim.sign(KEY, "ci", Optional.of(Timestamps.MAX), author, master);
        byte[] seed = KEY.exposeSecretSeed();
        Ed25519PrivateKeyParameters ssh = new Ed25519PrivateKeyParameters(seed);
        try {
            byte[] sshFile = OpenSSHPrivateKeyUtil.encodePrivateKey(ssh);
            return Fixtures.both(
                    List.of(
                            seed,
                            concatenate(seed, KEY.publicKey().bytes()),
                            Der.encode(KEY),
                            Der.encode(KEY.publicKey()),
                            withPublicHalf(),
                            encrypted(PBKDF2),
                            encrypted(SCRYPT),
                            sshFile,
                            lockedHeader(sshFile),
                            KeyFiles.encodePrivate(KEY)),
                    Fixtures.texts(
                            Encodings.base64(seed),
                            Encodings.base64(KeyFiles.encodePrivate(KEY)),
                            KeyFiles.encodePublic(KEY.publicKey()).replace("\n", "\\n"),
                            Der.pem("OPENSSH PRIVATE KEY", sshFile),
                            Der.pem(ENCRYPTED, encrypted(PBKDF2)),
                            "ssh-ed25519 "
                                    + Encodings.base64(OpenSSHPublicKeyUtil.encodePublicKey(ssh.generatePublicKey()))
                                    + " ci",
                            new ClaimFile(claim, author, master).toJson().compact()));
        } catch (IOException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The header of an encrypted file, which is all of one that we read ourselves. */
    private static byte[] lockedHeader(byte[] sshFile) {
        String none = "\0\0\0\4none";
        String bcrypt = "\0\0\0\12aes256-ctr\0\0\0\6bcrypt\0\0\0\14\0\0\0\4salt\0\0\0\20";
        return new String(sshFile, ISO_8859_1)
                .replace(none + none + "\0\0\0\0", bcrypt)
                .getBytes(ISO_8859_1);
    }

    private static byte[] withPublicHalf() throws IOException {
        return new PrivateKeyInfo(
                        PrivateKeyInfo.getInstance(Der.encode(KEY)).getPrivateKeyAlgorithm(),
                        new DEROctetString(KEY.exposeSecretSeed()),
                        null,
                        KEY.publicKey().bytes())
                .getEncoded();
    }

    private static byte[] encrypted(KeyDerivationFunc derivation) throws IOException {
        EncryptionScheme cipher =
                new EncryptionScheme(NISTObjectIdentifiers.id_aes256_CBC, new DEROctetString(new byte[16]));
        Pbes2 scheme = new Pbes2(
                new AlgorithmIdentifier(PKCSObjectIdentifiers.id_PBES2, new PBES2Parameters(derivation, cipher)));
        return new EncryptedPrivateKeyInfo(scheme.algorithm(), scheme.encrypt(Der.encode(KEY), PASSPHRASE))
                .getEncoded();
    }

    @Override
    public void run(byte[] input) {
        Checks.accepted(() -> KeyParser.parse(input)).ifPresent(KeyFileTarget::check);
        for (String label : List.of("PRIVATE KEY", "PUBLIC KEY", "OPENSSH PRIVATE KEY")) {
            Checks.accepted(() -> KeyParser.parse(Der.pem(label, input))).ifPresent(KeyFileTarget::check);
        }
        Checks.accepted(() -> KeyParser.parse(Der.pem(ENCRYPTED, input))).ifPresent(material -> {
            if (material instanceof KeyMaterial.Locked locked && isQuickToUnlock(input)) {
                Checks.accepted(() -> locked.unlock().apply(PASSPHRASE))
                        .flatMap(key -> key)
                        .ifPresent(key -> check(new KeyMaterial.Private(key)));
            }
        });
    }

    /** An honest derivation takes as long as thousands of other inputs. */
    private static boolean isQuickToUnlock(byte[] der) {
        KeyDerivationFunc function = PBES2Parameters.getInstance(EncryptedPrivateKeyInfo.getInstance(der)
                        .getEncryptionAlgorithm()
                        .getParameters())
                .getKeyDerivationFunc();
        if (function.getAlgorithm().equals(PBKDF2.getAlgorithm())) {
            return PBKDF2Params.getInstance(function.getParameters())
                            .getIterationCount()
                            .longValue()
                    <= 16;
        }
        ScryptParams scrypt = ScryptParams.getInstance(function.getParameters());
        return scrypt.getCostParameter()
                        .multiply(scrypt.getBlockSize())
                        .multiply(scrypt.getParallelizationParameter())
                        .doubleValue()
                <= 64;
    }

    private static void check(KeyMaterial material) {
        if (material instanceof KeyMaterial.Private clear) {
            KeyMaterial.Private again = (KeyMaterial.Private) KeyParser.parse(KeyFiles.encodePrivate(clear.key()));
            Checks.requireEqual(clear.key().publicKey(), again.key().publicKey(), "the private key written out");
        } else if (material instanceof KeyMaterial.Public only) {
            Checks.requireEqual(only, KeyParser.parse(KeyFiles.encodePublic(only.key())), "the public key written out");
        } else if (material instanceof KeyMaterial.Claim claim) {
            Checks.requireEqual(claim, KeyParser.parse(claim.file().toJson().pretty()), "the claim written out");
            Checks.requireEqual(KEY.publicKey(), claim.file().claim().publicKey(), "the key that consented");
        }
    }
}
