package dev.ledgerwitness.proofs.crypto;

import static dev.ledgerwitness.proofs.Fixtures.assertMalformed;
import static dev.ledgerwitness.proofs.Fixtures.bytes;
import static dev.ledgerwitness.proofs.Fixtures.key;
import static org.assertj.core.api.Assertions.assertThat;
import static org.bouncycastle.util.Arrays.concatenate;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.spec.EdECPrivateKeySpec;
import java.security.spec.NamedParameterSpec;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The points on which Ed25519 libraries differ. */
class Ed25519Test {
    private static final BigInteger P = BigInteger.TWO.pow(255).subtract(BigInteger.valueOf(19));
    private static final BigInteger L =
            BigInteger.TWO.pow(252).add(new BigInteger("27742317777372353535851937790883648493"));
    private static final byte[] MESSAGE = bytes("a message");
    private static final SigningKey KEY = key("signer");

    @Test
    void signsAsTheJdkDoes() throws GeneralSecurityException {
        var jdk = java.security.Signature.getInstance("Ed25519");
        jdk.initSign(KeyFactory.getInstance("Ed25519")
                .generatePrivate(new EdECPrivateKeySpec(NamedParameterSpec.ED25519, KEY.exposeSecretSeed())));
        jdk.update(MESSAGE);
        Signature signature = Signature.fromBytes(jdk.sign());
        assertThat(KEY.sign(MESSAGE)).isEqualTo(signature);
        assertThat(KEY.publicKey().verifiesStrictly(MESSAGE, signature)).isTrue();
        assertThat(KEY.publicKey().verifies(bytes("another"), signature)).isFalse();
        assertThat(key("other").publicKey().verifies(MESSAGE, signature)).isFalse();
    }

    static Stream<byte[]> badKeys() {
        BigInteger orderEight =
                number(HexFormat.of().parseHex("26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05"));
        Stream<BigInteger> smallOrder = Stream.of(
                BigInteger.ONE, P.subtract(BigInteger.ONE), BigInteger.ZERO, orderEight, P.subtract(orderEight));
        Stream<BigInteger> nonCanonical = IntStream.range(0, 19).mapToObj(y -> P.add(BigInteger.valueOf(y)));
        Stream<BigInteger> offCurveAndMixed =
                Stream.of(BigInteger.TWO, number(plusOrderTwo(KEY.publicKey().bytes())));
        return Stream.of(smallOrder, nonCanonical, offCurveAndMixed)
                .flatMap(Function.identity())
                .flatMap(y -> Stream.of(encoded(y), encoded(y.flipBit(255))));
    }

    @ParameterizedTest
    @MethodSource("badKeys")
    void refusesAKeyThatIsNotCanonicalAndOfPrimeOrder(byte[] key) {
        assertMalformed("prime order", () -> PublicKey.fromBytes(key));
        assertMalformed("prime order", () -> PublicKey.fromBytes(key.clone()));
        // Under a key of small order, a cofactored check takes this for every message.
        Signature universal = signature(encoded(BigInteger.ONE), BigInteger.ZERO);
        assertThat(PublicKey.fromStoredBytes(key).verifies(MESSAGE, universal)).isFalse();
    }

    @Test
    void refusesAnSThatIsNotReduced() {
        byte[] sound = KEY.sign(MESSAGE).bytes();
        Signature stretched = signature(
                Arrays.copyOf(sound, 32),
                number(Arrays.copyOfRange(sound, 32, 64)).add(L));
        assertThat(KEY.publicKey().verifies(MESSAGE, stretched)).isFalse();
    }

    @Test
    void onlyTheStrictCheckRefusesAnROfMixedOrSmallOrder() throws NoSuchAlgorithmException {
        byte[] r = key("nonce").publicKey().bytes();
        assertThat(KEY.publicKey().verifiesStrictly(MESSAGE, signedWith(r, scalar(key("nonce")))))
                .isTrue();
        for (Signature odd : List.of(
                signedWith(plusOrderTwo(r), scalar(key("nonce"))),
                signedWith(encoded(BigInteger.ONE), BigInteger.ZERO))) {
            assertThat(KEY.publicKey().verifies(MESSAGE, odd)).isTrue();
            assertThat(KEY.publicKey().verifiesStrictly(MESSAGE, odd)).isFalse();
        }
    }

    @Test
    void refusesAnRThatIsNotCanonical() throws NoSuchAlgorithmException {
        for (BigInteger identity : List.of(P.add(BigInteger.ONE), BigInteger.ONE.setBit(255))) {
            assertThat(KEY.publicKey().verifies(MESSAGE, signedWith(encoded(identity), BigInteger.ZERO)))
                    .isFalse();
        }
    }

    @Test
    void keepsTheSeedOutOfItsStringForm() {
        assertThat(KEY).hasToString("SigningKey[" + KEY.publicKey().fingerprint() + "]");
    }

    /** RFC 8032's S for a nonce of our choosing. */
    private static Signature signedWith(byte[] r, BigInteger nonce) throws NoSuchAlgorithmException {
        BigInteger k = number(sha512(concatenate(concatenate(r, KEY.publicKey().bytes()), MESSAGE)));
        return signature(r, nonce.add(k.multiply(scalar(KEY))).mod(L));
    }

    private static BigInteger scalar(SigningKey key) throws NoSuchAlgorithmException {
        return number(Arrays.copyOf(sha512(key.exposeSecretSeed()), 32))
                .shiftRight(3)
                .shiftLeft(3)
                .clearBit(255)
                .setBit(254);
    }

    private static byte[] sha512(byte[] input) throws NoSuchAlgorithmException {
        return MessageDigest.getInstance("SHA-512").digest(input);
    }

    /** Adding (0, -1) negates both coordinates. */
    private static byte[] plusOrderTwo(byte[] point) {
        BigInteger y = P.subtract(number(point).clearBit(255));
        return encoded(number(point).testBit(255) ? y : y.setBit(255));
    }

    private static Signature signature(byte[] r, BigInteger s) {
        return Signature.fromBytes(concatenate(r, encoded(s)));
    }

    private static BigInteger number(byte[] littleEndian) {
        return new BigInteger(1, org.bouncycastle.util.Arrays.reverse(littleEndian));
    }

    private static byte[] encoded(BigInteger number) {
        byte[] littleEndian = new byte[32];
        for (int i = 0; i < littleEndian.length; i++) {
            littleEndian[i] = number.shiftRight(8 * i).byteValue();
        }
        return littleEndian;
    }
}
