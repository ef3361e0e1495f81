package dev.ledgerwitness.client.internal.verify.hardware;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.Signature;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.MGF1ParameterSpec;
import java.security.spec.PSSParameterSpec;
import org.bouncycastle.util.BigIntegers;
import org.jspecify.annotations.Nullable;

/** Verifies RSA and ECDSA signatures with the JDK. One that the JDK cannot process does not verify. */
final class Signatures {
    private Signatures() {}

    static boolean ecdsa(ECPublicKey key, int hashBits, byte[] message, BigInteger r, BigInteger s) {
        BigInteger order = key.getParams().getOrder();
        // Java 17 before 17.0.3 accepts zeros as a signature of anything.
        if (r.signum() <= 0 || s.signum() <= 0 || r.max(s).compareTo(order) >= 0) {
            return false;
        }
        int length = BigIntegers.getUnsignedByteLength(order);
        byte[] signature = new byte[2 * length];
        BigIntegers.asUnsignedByteArray(r, signature, 0, length);
        BigIntegers.asUnsignedByteArray(s, signature, length, length);
        return verifies("SHA" + hashBits + "withECDSAinP1363Format", null, key, message, signature);
    }

    static boolean rsaPkcs1(RSAPublicKey key, int hashBits, byte[] message, byte[] signature) {
        return verifies("SHA" + hashBits + "withRSA", null, key, message, signature);
    }

    static boolean rsaPss(RSAPublicKey key, int hashBits, int saltBytes, byte[] message, byte[] signature) {
        String hash = "SHA-" + hashBits;
        PSSParameterSpec parameters = new PSSParameterSpec(
                hash, "MGF1", new MGF1ParameterSpec(hash), saltBytes, PSSParameterSpec.TRAILER_FIELD_BC);
        return verifies("RSASSA-PSS", parameters, key, message, signature);
    }

    private static boolean verifies(
            String algorithm, @Nullable PSSParameterSpec parameters, PublicKey key, byte[] message, byte[] signature) {
        try {
            Signature verifier = Signature.getInstance(algorithm);
            if (parameters != null) {
                verifier.setParameter(parameters);
            }
            verifier.initVerify(key);
            verifier.update(message);
            return verifier.verify(signature);
        } catch (GeneralSecurityException | RuntimeException e) {
            return false;
        }
    }
}
