package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.FormatException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.PublicKey;
import java.security.interfaces.ECPublicKey;
import java.security.interfaces.RSAPublicKey;
import java.util.List;

/** A {@code TPMT_SIGNATURE}: RSASSA, RSAPSS or ECDSA, with a hash of the SHA-2 family. */
final class TpmSignature {
    private static final int TPM_ALG_RSASSA = 0x0014;
    private static final int TPM_ALG_RSAPSS = 0x0016;
    private static final int TPM_ALG_ECDSA = 0x0018;

    private final int scheme;
    private final int hashBits;

    /** RSA's one value, or ECDSA's r and s. */
    private final List<byte[]> parts;

    private TpmSignature(int scheme, int hashBits, List<byte[]> parts) {
        this.scheme = scheme;
        this.hashBits = hashBits;
        this.parts = parts;
    }

    static TpmSignature parse(byte[] bytes) {
        TpmReader in = new TpmReader(bytes);
        int scheme = in.uint16();
        if (scheme != TPM_ALG_RSASSA && scheme != TPM_ALG_RSAPSS && scheme != TPM_ALG_ECDSA) {
            throw new FormatException(String.format("its scheme 0x%04x is not RSASSA, RSAPSS or ECDSA", scheme));
        }
        int hash = in.uint16();
        int hashBits = switch (hash) {
            case 0x000B -> 256;
            case 0x000C -> 384;
            case 0x000D -> 512;
            default ->
                throw new FormatException("its hash is " + (hash == 0x0004 ? "SHA-1" : String.format("0x%04x", hash))
                        + ", not SHA-256, SHA-384 or SHA-512");
        };
        List<byte[]> parts = scheme == TPM_ALG_ECDSA ? List.of(in.sized(), in.sized()) : List.of(in.sized());
        in.end();
        return new TpmSignature(scheme, hashBits, parts);
    }

    MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance("SHA-" + hashBits);
        } catch (GeneralSecurityException e) {
            throw new AssertionError("every JDK has the SHA-2 family", e);
        }
    }

    boolean verifies(PublicKey key, byte[] message) {
        if (scheme == TPM_ALG_ECDSA) {
            return key instanceof ECPublicKey ec
                    && Signatures.ecdsa(
                            ec, hashBits, message, new BigInteger(1, parts.get(0)), new BigInteger(1, parts.get(1)));
        } else if (!(key instanceof RSAPublicKey rsa)) {
            return false;
        } else if (scheme == TPM_ALG_RSASSA) {
            return Signatures.rsaPkcs1(rsa, hashBits, message, parts.get(0));
        } else {
            // A TPM salts with either the digest's length or the most that fits, and does not say which.
            int longest = (rsa.getModulus().bitLength() + 6) / 8 - hashBits / 8 - 2;
            return Signatures.rsaPss(rsa, hashBits, hashBits / 8, message, parts.get(0))
                    || Signatures.rsaPss(rsa, hashBits, longest, message, parts.get(0));
        }
    }
}
