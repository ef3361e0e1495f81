package dev.ledgerwitness.client.internal.base.keyfiles;

import dev.ledgerwitness.proofs.FormatException;
import java.nio.charset.StandardCharsets;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.misc.MiscObjectIdentifiers;
import org.bouncycastle.asn1.misc.ScryptParams;
import org.bouncycastle.asn1.nist.NISTObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.EncryptionScheme;
import org.bouncycastle.asn1.pkcs.KeyDerivationFunc;
import org.bouncycastle.asn1.pkcs.PBES2Parameters;
import org.bouncycastle.asn1.pkcs.PBKDF2Params;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.crypto.BufferedBlockCipher;
import org.bouncycastle.crypto.Digest;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.generators.PKCS5S2ParametersGenerator;
import org.bouncycastle.crypto.generators.SCrypt;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.crypto.util.CipherFactory;
import org.bouncycastle.crypto.util.DigestFactory;

/**
 * RFC 8018 encryption under a passphrase, by Bouncy Castle's plain classes. Its JCA provider would not do: the
 * command's jar is unsigned, and Oracle's JDK takes no cipher from such a provider.
 */
final class Pbes2 {
    private static final int ITERATIONS = 600_000;
    private static final int SALT_AND_IV_BYTES = 16;
    private static final long MAX_ITERATIONS = 10_000_000;
    /** Of N * r * p, which is 256 MiB of memory when p is 1. */
    private static final long MAX_SCRYPT_COST = 1 << 21;

    private static final Map<ASN1ObjectIdentifier, Integer> KEY_BYTES = Map.of(
            NISTObjectIdentifiers.id_aes128_CBC, 16,
            NISTObjectIdentifiers.id_aes192_CBC, 24,
            NISTObjectIdentifiers.id_aes256_CBC, 32,
            PKCSObjectIdentifiers.des_EDE3_CBC, 24);
    private static final Map<ASN1ObjectIdentifier, Supplier<Digest>> DIGESTS = Map.of(
            PKCSObjectIdentifiers.id_hmacWithSHA1, DigestFactory::createSHA1,
            PKCSObjectIdentifiers.id_hmacWithSHA256, DigestFactory::createSHA256,
            PKCSObjectIdentifiers.id_hmacWithSHA384, DigestFactory::createSHA384,
            PKCSObjectIdentifiers.id_hmacWithSHA512, DigestFactory::createSHA512);

    private final AlgorithmIdentifier algorithm;
    private final AlgorithmIdentifier cipher;
    private final Function<byte[], KeyParameter> derivation;

    /** Refuses what it cannot open, or only at great cost, before anyone is asked for a passphrase. */
    Pbes2(AlgorithmIdentifier algorithm) {
        if (!algorithm.getAlgorithm().equals(PKCSObjectIdentifiers.id_PBES2)) {
            throw unsupported(algorithm.getAlgorithm());
        }
        PBES2Parameters parameters = PBES2Parameters.getInstance(algorithm.getParameters());
        this.algorithm = algorithm;
        this.cipher =
                AlgorithmIdentifier.getInstance(parameters.getEncryptionScheme().toASN1Primitive());
        this.derivation = derivation(parameters.getKeyDerivationFunc(), lookUp(KEY_BYTES, cipher.getAlgorithm()));
    }

    /** PBKDF2-HMAC-SHA256 and AES-256-CBC, which every OpenSSL that knows Ed25519 reads. Use it for one key only. */
    static Pbes2 fresh() {
        AlgorithmIdentifier digest = new AlgorithmIdentifier(PKCSObjectIdentifiers.id_hmacWithSHA256, DERNull.INSTANCE);
        return new Pbes2(new AlgorithmIdentifier(
                PKCSObjectIdentifiers.id_PBES2,
                new PBES2Parameters(
                        new KeyDerivationFunc(
                                PKCSObjectIdentifiers.id_PBKDF2, new PBKDF2Params(random(), ITERATIONS, digest)),
                        new EncryptionScheme(NISTObjectIdentifiers.id_aes256_CBC, new DEROctetString(random())))));
    }

    private static byte[] random() {
        byte[] bytes = new byte[SALT_AND_IV_BYTES];
        new SecureRandom().nextBytes(bytes);
        return bytes;
    }

    private static Function<byte[], KeyParameter> derivation(KeyDerivationFunc function, int keyBytes) {
        if (function.getAlgorithm().equals(MiscObjectIdentifiers.id_scrypt)) {
            ScryptParams scrypt = ScryptParams.getInstance(function.getParameters());
            int n = scrypt.getCostParameter().intValueExact();
            int r = scrypt.getBlockSize().intValueExact();
            int p = scrypt.getParallelizationParameter().intValueExact();
            requireAffordable((double) n * r * p <= MAX_SCRYPT_COST);
            return secret -> new KeyParameter(SCrypt.generate(secret, scrypt.getSalt(), n, r, p, keyBytes));
        } else if (!function.getAlgorithm().equals(PKCSObjectIdentifiers.id_PBKDF2)) {
            throw unsupported(function.getAlgorithm());
        }
        PBKDF2Params pbkdf2 = PBKDF2Params.getInstance(function.getParameters());
        Supplier<Digest> digest = lookUp(DIGESTS, pbkdf2.getPrf().getAlgorithm());
        int iterations = pbkdf2.getIterationCount().intValueExact();
        requireAffordable(iterations <= MAX_ITERATIONS);
        return secret -> {
            PKCS5S2ParametersGenerator generator = new PKCS5S2ParametersGenerator(digest.get());
            generator.init(secret, pbkdf2.getSalt(), iterations);
            return (KeyParameter) generator.generateDerivedParameters(keyBytes * Byte.SIZE);
        };
    }

    AlgorithmIdentifier algorithm() {
        return algorithm;
    }

    byte[] encrypt(byte[] clear, String passphrase) {
        return run(true, clear, passphrase).orElseThrow();
    }

    /** CBC has no integrity, so a wrong passphrase gives nothing most times, and noise otherwise. */
    Optional<byte[]> decrypt(byte[] encrypted, String passphrase) {
        return run(false, encrypted, passphrase);
    }

    private Optional<byte[]> run(boolean encrypting, byte[] input, String passphrase) {
        KeyParameter key = derivation.apply(passphrase.getBytes(StandardCharsets.UTF_8));
        BufferedBlockCipher engine = (BufferedBlockCipher) CipherFactory.createContentCipher(encrypting, key, cipher);
        byte[] output = new byte[engine.getOutputSize(input.length)];
        int length = engine.processBytes(input, 0, input.length, output, 0);
        try {
            return Optional.of(Arrays.copyOf(output, length + engine.doFinal(output, length)));
        } catch (InvalidCipherTextException e) {
            return Optional.empty();
        }
    }

    private static <T> T lookUp(Map<ASN1ObjectIdentifier, T> known, ASN1ObjectIdentifier id) {
        return Optional.ofNullable(known.get(id)).orElseThrow(() -> unsupported(id));
    }

    private static void requireAffordable(boolean affordable) {
        if (!affordable) {
            throw refusal("would take too long to open");
        }
    }

    private static FormatException unsupported(ASN1ObjectIdentifier id) {
        return refusal("uses the unsupported algorithm " + id);
    }

    private static FormatException refusal(String why) {
        return new FormatException(
                "the key's encryption " + why + "; convert it with openssl pkcs8 -topk8 -v2 aes-256-cbc");
    }
}
