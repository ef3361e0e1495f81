package dev.ledgerwitness.proofs.note;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.Signature;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.Timestamps;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A named public key that signs checkpoints. Its string form is the {@code vkey} of {@code signed-note}. */
public final class NoteKey {
    /** What a key signs, and how. */
    public enum Type {
        /** Ed25519 over the checkpoint's text. */
        ED25519(0x01, Signature.LENGTH),
        /** Ed25519 over a time and the text. */
        ED25519_COSIGNATURE(0x04, Long.BYTES + Signature.LENGTH),
        /** ML-DSA-44 over a time, both names and the tree head. */
        ML_DSA_44_COSIGNATURE(0x06, Long.BYTES + MlDsa44.SIGNATURE_LENGTH);

        private final byte identifier;
        private final int bodyLength;

        Type(int identifier, int bodyLength) {
            this.identifier = (byte) identifier;
            this.bodyLength = bodyLength;
        }
    }

    private static final int MAX_ML_DSA_NAME_BYTES = 255;

    private final String name;
    private final Type type;
    private final byte[] material;
    private final int id;

    NoteKey(String name, Type type, byte[] material) {
        this.name = requireName(name);
        this.type = type;
        this.material = type == Type.ML_DSA_44_COSIGNATURE
                ? Encodings.exactly(MlDsa44.KEY_LENGTH, material, "an ML-DSA-44 public key")
                : PublicKey.fromBytes(material).bytes();
        byte[] digest = Hash.sha256((name + "\n").getBytes(UTF_8), new byte[] {type.identifier}, material)
                .bytes();
        this.id = ByteBuffer.wrap(digest).getInt();
    }

    public static NoteKey parse(String vkey) {
        String[] parts = vkey.split("\\+", 3);
        byte[] encoded = parts.length == 3 ? Encodings.fromBase64(parts[2]) : new byte[0];
        if (encoded.length == 0) {
            throw new FormatException(Text.quote(vkey) + " is not a verifier key of the form NAME+ID+BASE64");
        }
        Type type = Arrays.stream(Type.values())
                .filter(candidate -> candidate.identifier == encoded[0])
                .findFirst()
                .orElseThrow(() -> new FormatException("the key " + Text.quote(parts[0]) + " has signature type 0x"
                        + HexFormat.of().toHexDigits(encoded[0]) + "; only 0x01, 0x04 and 0x06 are supported"));
        NoteKey key = new NoteKey(parts[0], type, Arrays.copyOfRange(encoded, 1, encoded.length));
        if (!HexFormat.of().toHexDigits(key.id).equalsIgnoreCase(parts[1])) {
            throw new FormatException("the key " + Text.quote(parts[0]) + " does not match its id "
                    + Text.quote(parts[1]) + "; copy the whole key again");
        }
        return key;
    }

    static String requireName(String name) {
        if (name.isEmpty() || name.codePoints().anyMatch(c -> c == '+' || c < ' ' || Text.isSpace(c))) {
            throw new FormatException(Text.quote(name)
                    + " cannot name a key: it is empty, or has a space, a plus or a control character");
        }
        return name;
    }

    public String name() {
        return name;
    }

    public Type type() {
        return type;
    }

    /** The SHA-256 of the raw public key, whatever its name and type. */
    public Hash fingerprint() {
        return Hash.sha256(material);
    }

    int id() {
        return id;
    }

    /**
     * Checks a line that {@linkplain NoteSignature#names names} this key.
     *
     * @return the time that it signs, which only a cosignature has
     */
    public Optional<Instant> verify(Checkpoint checkpoint, NoteSignature signature) {
        byte[] body = signature.body();
        if (signature.names(this) && body.length == type.bodyLength) {
            boolean timed = type != Type.ED25519;
            long seconds = timed ? ByteBuffer.wrap(body).getLong() : 0;
            byte[] raw = Arrays.copyOfRange(body, timed ? Long.BYTES : 0, body.length);
            if (verifies(checkpoint, seconds, raw)) {
                requireRealTime(seconds);
                return timed ? Optional.of(Instant.ofEpochSecond(seconds)) : Optional.empty();
            }
        }
        throw new VerificationException(
                Code.BAD_CHECKPOINT, "the checkpoint's signature by " + Text.quote(name) + " does not verify");
    }

    /** Callers add to this time and print it, so one that would overflow there is refused here. */
    private void requireRealTime(long seconds) {
        if (seconds < 0 || seconds > Timestamps.MAX.getEpochSecond()) {
            throw new VerificationException(
                    Code.BAD_CHECKPOINT, "the cosignature by " + Text.quote(name) + " is dated after the year 9999");
        }
    }

    private boolean verifies(Checkpoint checkpoint, long seconds, byte[] signature) {
        byte[] message = message(checkpoint, seconds);
        return type == Type.ML_DSA_44_COSIGNATURE
                ? MlDsa44.verifies(material, message, signature)
                : PublicKey.fromStoredBytes(material).verifies(message, Signature.fromBytes(signature));
    }

    /** The bytes that this key signs for a checkpoint. */
    byte[] message(Checkpoint checkpoint, long seconds) {
        return switch (type) {
            case ED25519 -> checkpoint.text().getBytes(UTF_8);
            case ED25519_COSIGNATURE -> ("cosignature/v1\ntime " + seconds + "\n" + checkpoint.text()).getBytes(UTF_8);
            case ML_DSA_44_COSIGNATURE -> subtreeMessage(checkpoint, seconds);
        };
    }

    private byte[] subtreeMessage(Checkpoint checkpoint, long seconds) {
        byte[] label = "subtree/v1\n\0".getBytes(UTF_8);
        byte[] cosigner = lengthPrefixed(name);
        byte[] origin = lengthPrefixed(checkpoint.origin());
        return ByteBuffer.allocate(label.length + cosigner.length + origin.length + 3 * Long.BYTES + Hash.LENGTH)
                .put(label)
                .put(cosigner)
                .putLong(seconds)
                .put(origin)
                .putLong(0)
                .putLong(checkpoint.head().size())
                .put(checkpoint.head().root().bytes())
                .array();
    }

    private static byte[] lengthPrefixed(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        if (bytes.length > MAX_ML_DSA_NAME_BYTES) {
            throw FormatException.tooLarge("for ML-DSA-44, the name " + Text.quote(text), MAX_ML_DSA_NAME_BYTES);
        }
        return concatenate(new byte[] {(byte) bytes.length}, bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NoteKey that
                && name.equals(that.name)
                && type == that.type
                && Arrays.equals(material, that.material);
    }

    @Override
    public int hashCode() {
        return id;
    }

    @Override
    public String toString() {
        return name + "+" + HexFormat.of().toHexDigits(id) + "+"
                + Encodings.base64(concatenate(new byte[] {type.identifier}, material));
    }
}
