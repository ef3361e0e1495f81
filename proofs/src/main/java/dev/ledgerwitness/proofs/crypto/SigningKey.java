package dev.ledgerwitness.proofs.crypto;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Encodings;
import java.security.SecureRandom;
import java.util.Objects;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.jspecify.annotations.Nullable;

/** An Ed25519 private key, held in memory or by an {@link ExternalSigner}. Its string form shows only the fingerprint. */
public final class SigningKey {
    public static final int SEED_LENGTH = 32;

    private final byte @Nullable [] seed;
    private final @Nullable ExternalSigner signer;
    private final PublicKey publicKey;

    private SigningKey(byte[] seed) {
        byte[] encoded = new byte[PublicKey.LENGTH];
        Ed25519.generatePublicKey(seed, 0, encoded, 0);
        this.seed = seed;
        this.signer = null;
        this.publicKey = PublicKey.fromStoredBytes(encoded);
    }

    private SigningKey(ExternalSigner signer) {
        this.seed = null;
        this.signer = signer;
        this.publicKey = PublicKey.fromBytes(signer.publicKey().bytes());
    }

    public static SigningKey fromSeed(byte[] seed) {
        return new SigningKey(Encodings.exactly(SEED_LENGTH, seed, "an Ed25519 seed"));
    }

    public static SigningKey generate(SecureRandom random) {
        byte[] seed = new byte[SEED_LENGTH];
        random.nextBytes(seed);
        return new SigningKey(seed);
    }

    /**
     * A key that has {@code signer} make its signatures. The public key is read once, now. {@link #sign} checks each
     * signature against it, and fails with {@code bad_signature} rather than return one that any verifier would reject.
     */
    public static SigningKey backedBy(ExternalSigner signer) {
        return new SigningKey(signer);
    }

    public PublicKey publicKey() {
        return publicKey;
    }

    public Signature sign(byte[] message) {
        if (seed == null) {
            return checked(message, Objects.requireNonNull(signer).sign(message.clone()));
        }
        byte[] signature = new byte[Signature.LENGTH];
        Ed25519.sign(seed, 0, publicKey.bytes(), 0, message, 0, message.length, signature, 0);
        return Signature.fromBytes(signature);
    }

    private Signature checked(byte[] message, Signature signature) {
        if (!publicKey.verifiesStrictly(message, signature)) {
            throw new LedgerException(
                    Code.BAD_SIGNATURE,
                    "the signature that came back for the key " + publicKey.fingerprint()
                            + " does not verify, so it was"
                            + " not used; check that the device or service holds that key, and signs with pure Ed25519");
        }
        return signature;
    }

    /**
     * The secret itself, for writing a key file.
     *
     * @throws IllegalStateException if the key is {@linkplain #backedBy backed by a signer}
     */
    public byte[] exposeSecretSeed() {
        if (seed == null) {
            throw new IllegalStateException("the secret of " + this + " stays with its signer");
        }
        return seed.clone();
    }

    @Override
    public String toString() {
        return "SigningKey[" + publicKey.fingerprint() + "]";
    }
}
