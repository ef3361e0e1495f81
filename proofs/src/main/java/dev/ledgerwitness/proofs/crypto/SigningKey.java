package dev.ledgerwitness.proofs.crypto;

import dev.ledgerwitness.proofs.internal.Encodings;
import java.security.SecureRandom;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** An Ed25519 private key. Its string form shows only the fingerprint. */
public final class SigningKey {
    public static final int SEED_LENGTH = 32;

    private final byte[] seed;
    private final PublicKey publicKey;

    private SigningKey(byte[] seed) {
        byte[] encoded = new byte[PublicKey.LENGTH];
        Ed25519.generatePublicKey(seed, 0, encoded, 0);
        this.seed = seed;
        this.publicKey = PublicKey.fromStoredBytes(encoded);
    }

    public static SigningKey fromSeed(byte[] seed) {
        return new SigningKey(Encodings.exactly(SEED_LENGTH, seed, "an Ed25519 seed"));
    }

    public static SigningKey generate(SecureRandom random) {
        byte[] seed = new byte[SEED_LENGTH];
        random.nextBytes(seed);
        return new SigningKey(seed);
    }

    public PublicKey publicKey() {
        return publicKey;
    }

    public Signature sign(byte[] message) {
        byte[] signature = new byte[Signature.LENGTH];
        Ed25519.sign(seed, 0, publicKey.bytes(), 0, message, 0, message.length, signature, 0);
        return Signature.fromBytes(signature);
    }

    /** The secret itself, for writing a key file. */
    public byte[] exposeSecretSeed() {
        return seed.clone();
    }

    @Override
    public String toString() {
        return "SigningKey[" + publicKey.fingerprint() + "]";
    }
}
