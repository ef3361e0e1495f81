package dev.ledgerwitness.server.internal.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.bouncycastle.util.Arrays.concatenate;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import dev.ledgerwitness.server.testing.TestAuthor;
import java.math.BigInteger;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.Provider;
import java.security.Security;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.bouncycastle.util.Arrays;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Whichever provider is asked first, the log admits exactly the manifests that its clients accept. */
class ManifestCheckerTest {
    private static final BigInteger P = BigInteger.TWO.pow(255).subtract(BigInteger.valueOf(19));
    private static final BigInteger L =
            BigInteger.TWO.pow(252).add(new BigInteger("27742317777372353535851937790883648493"));

    private final TestAuthor author = new TestAuthor("log.test", 1);
    private final JsonObject manifest = Json.parse(author.manifest("a")).asObject();
    private final byte[] signature = Encodings.fromBase64(manifest.string("signature"));

    @Test
    @EnabledOnOs(value = OS.LINUX, architectures = "amd64")
    void correttoAgrees() throws NoSuchAlgorithmException {
        assumeTrue(ManifestChecker.CORRETTO.join().isPresent(), "Corretto's native library does not load here");
        agrees(ManifestChecker.CORRETTO.join().orElseThrow());
    }

    @Test
    void theJdkAgreesAndSoDoesAProviderWithoutEd25519() throws NoSuchAlgorithmException {
        agrees(Security.getProvider("SunEC"));
        agrees(Security.getProvider("SUN"));
    }

    @Test
    void theProviderIsAskedAndImportsAKeyOnce() {
        List<String> asked = new ArrayList<>();
        Provider watched = new Provider("watched", "1", "SunEC, observed") {
            @Override
            public Service getService(String type, String algorithm) {
                asked.add(type);
                return Security.getProvider("SunEC").getService(type, algorithm);
            }
        };
        VerifiedManifest.verify(author.manifest("a"), watched);
        VerifiedManifest.verify(author.manifest("b"), watched);
        assertThat(asked).containsExactly("KeyFactory", "Signature", "Signature");
    }

    private void agrees(Provider provider) throws NoSuchAlgorithmException {
        expect(true, provider, signedBy(signature));
        expect(true, provider, author.manifest("over a mebibyte", 12_000));
        for (int bit = 0; bit < 8 * signature.length; bit += 5) {
            byte[] flipped = signature.clone();
            flipped[bit / 8] ^= (byte) (1 << (bit % 8));
            expect(false, provider, signedBy(flipped));
        }
        BigInteger s = number(Arrays.copyOfRange(signature, 32, 64));
        expect(false, provider, signedBy(concatenate(Arrays.copyOf(signature, 32), encoded(s.add(L)))));
        // R is the neutral point; then a point of order two, which only the cofactored equation lets through.
        expect(true, provider, signedBy(withZeroNonce(BigInteger.ONE)));
        expect(true, provider, signedBy(withZeroNonce(P.subtract(BigInteger.ONE))));
        // The neutral point's two other spellings.
        expect(false, provider, signedBy(withZeroNonce(P.add(BigInteger.ONE))));
        expect(false, provider, signedBy(withZeroNonce(BigInteger.ONE.setBit(255))));
    }

    private static void expect(boolean accepted, Provider provider, byte[] file) {
        assertThat(accepts(() -> VerifiedManifest.verify(file))).isEqualTo(accepted);
        assertThat(accepts(() -> VerifiedManifest.verify(file, provider))).isEqualTo(accepted);
    }

    private static boolean accepts(Supplier<VerifiedManifest> check) {
        try {
            return check.get() != null;
        } catch (VerificationException e) {
            assertThat(e.code()).isEqualTo(Code.BAD_SIGNATURE);
            return false;
        }
    }

    private byte[] signedBy(byte[] other) {
        return manifest.without().put("signature", Encodings.base64(other)).canonicalForPacks();
    }

    private byte[] withZeroNonce(BigInteger r) throws NoSuchAlgorithmException {
        MessageDigest sha512 = MessageDigest.getInstance("SHA-512");
        BigInteger secret = number(Arrays.copyOf(sha512.digest(author.key().exposeSecretSeed()), 32))
                .shiftRight(3)
                .shiftLeft(3)
                .clearBit(255)
                .setBit(254);
        BigInteger k = number(sha512.digest(Arrays.concatenate(
                encoded(r),
                author.key().publicKey().bytes(),
                manifest.without("signature", "pack_root_sha256").canonicalForPacks())));
        return concatenate(encoded(r), encoded(k.multiply(secret).mod(L)));
    }

    private static BigInteger number(byte[] littleEndian) {
        return new BigInteger(1, Arrays.reverse(littleEndian));
    }

    private static byte[] encoded(BigInteger number) {
        return Arrays.reverse(BigIntegers.asUnsignedByteArray(32, number));
    }
}
