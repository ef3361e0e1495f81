package dev.ledgerwitness.proofs.note;

import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.function.UnaryOperator;

/** Signs checkpoints as a log or as a witness. Thread-safe. */
public final class NoteSigner {
    private final NoteKey key;
    private final UnaryOperator<byte[]> signer;

    private NoteSigner(NoteKey key, UnaryOperator<byte[]> signer) {
        this.key = key;
        this.signer = signer;
    }

    public static NoteSigner log(String origin, SigningKey key) {
        return ed25519(origin, NoteKey.Type.ED25519, key);
    }

    public static NoteSigner witness(String name, SigningKey key) {
        return ed25519(name, NoteKey.Type.ED25519_COSIGNATURE, key);
    }

    /** A witness whose ML-DSA-44 key comes from a 32-byte secret seed. */
    public static NoteSigner mlDsaWitness(String name, byte[] seed) {
        MlDsa44 key = new MlDsa44(seed);
        return new NoteSigner(new NoteKey(name, NoteKey.Type.ML_DSA_44_COSIGNATURE, key.publicKey()), key::sign);
    }

    private static NoteSigner ed25519(String name, NoteKey.Type type, SigningKey key) {
        return new NoteSigner(
                new NoteKey(name, type, key.publicKey().bytes()),
                message -> key.sign(message).bytes());
    }

    public NoteKey key() {
        return key;
    }

    /** A cosignature carries {@code time} in whole seconds. A log's signature has no time. */
    public NoteSignature sign(Checkpoint checkpoint, Instant time) {
        long seconds = time.getEpochSecond();
        byte[] body = signer.apply(key.message(checkpoint, seconds));
        if (key.type() != NoteKey.Type.ED25519) {
            body = concatenate(ByteBuffer.allocate(Long.BYTES).putLong(seconds).array(), body);
        }
        return new NoteSignature(key.name(), key.id(), body);
    }
}
