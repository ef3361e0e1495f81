package dev.ledgerwitness.proofs.note;

import dev.ledgerwitness.proofs.internal.Encodings;
import org.bouncycastle.crypto.CryptoException;
import org.bouncycastle.crypto.params.MLDSAParameters;
import org.bouncycastle.crypto.params.MLDSAPrivateKeyParameters;
import org.bouncycastle.crypto.params.MLDSAPublicKeyParameters;
import org.bouncycastle.crypto.signers.MLDSASigner;

/** Pure ML-DSA-44 of FIPS 204, with an empty context and deterministic signatures. */
final class MlDsa44 {
    static final int KEY_LENGTH = 1312;
    static final int SIGNATURE_LENGTH = 2420;
    private static final int SEED_LENGTH = 32;

    private final MLDSAPrivateKeyParameters key;

    MlDsa44(byte[] seed) {
        key = new MLDSAPrivateKeyParameters(
                MLDSAParameters.ml_dsa_44, Encodings.exactly(SEED_LENGTH, seed, "an ML-DSA-44 seed"));
    }

    byte[] publicKey() {
        return key.getPublicKeyParameters().getEncoded();
    }

    byte[] sign(byte[] message) {
        MLDSASigner signer = new MLDSASigner();
        signer.init(true, key);
        signer.update(message, 0, message.length);
        try {
            return signer.generateSignature();
        } catch (CryptoException e) {
            throw new IllegalStateException("ML-DSA-44 could not sign", e);
        }
    }

    static boolean verifies(byte[] publicKey, byte[] message, byte[] signature) {
        MLDSASigner verifier = new MLDSASigner();
        verifier.init(false, new MLDSAPublicKeyParameters(MLDSAParameters.ml_dsa_44, publicKey));
        verifier.update(message, 0, message.length);
        return verifier.verifySignature(signature);
    }
}
