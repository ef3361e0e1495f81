package dev.ledgerwitness.proofs.crypto;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.RecentCache;
import java.util.Arrays;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.jspecify.annotations.Nullable;

/** An Ed25519 public key. No signature verifies under a key that is not canonical and of prime order. */
public final class PublicKey {
    public static final int LENGTH = 32;

    /** Validating a key costs as much as checking a signature, so the results for recent keys are kept. */
    private static final RecentCache<PublicKey, Ed25519.PublicPoint> POINTS = new RecentCache<>(1 << 13);

    private final byte[] bytes;
    private final Hash fingerprint;
    private volatile Ed25519.@Nullable PublicPoint point;

    private PublicKey(byte[] bytes) {
        this.bytes = bytes;
        this.fingerprint = Hash.sha256(bytes);
    }

    /** Refuses a key that is not canonical and of prime order. */
    public static PublicKey fromBytes(byte[] bytes) {
        PublicKey key = fromStoredBytes(bytes);
        if (key.point() == null) {
            throw new FormatException(key + " is not a valid Ed25519 key: it must be a canonical point of prime order");
        }
        return key;
    }

    public static PublicKey fromBase64(String text) {
        return fromBytes(Encodings.fromBase64(text));
    }

    /** For a key that was validated before it was stored. It is validated again only if it checks a signature. */
    public static PublicKey fromStoredBytes(byte[] bytes) {
        return new PublicKey(Encodings.exactly(LENGTH, bytes, "an Ed25519 public key"));
    }

    private Ed25519.@Nullable PublicPoint point() {
        if (point == null) {
            point = POINTS.get(this, key -> Ed25519.validatePublicKeyFullExport(key.bytes, 0));
        }
        return point;
    }

    /** Checks a signature by RFC 8032, with S below the group order. */
    public boolean verifies(byte[] message, Signature signature) {
        Ed25519.PublicPoint valid = point();
        return valid != null && Ed25519.verify(signature.bytes(), 0, valid, message, 0, message.length);
    }

    /**
     * Also requires R to be canonical and of prime order. Then the cofactored and cofactorless equations agree, so
     * every library reaches the same answer.
     */
    public boolean verifiesStrictly(byte[] message, Signature signature) {
        return verifies(message, signature) && Ed25519.validatePublicKeyFull(signature.bytes(), 0);
    }

    /** The SHA-256 of the 32 raw bytes. */
    public Hash fingerprint() {
        return fingerprint;
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    public String base64() {
        return Encodings.base64(bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof PublicKey that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return fingerprint.hashCode();
    }

    @Override
    public String toString() {
        return base64();
    }
}
