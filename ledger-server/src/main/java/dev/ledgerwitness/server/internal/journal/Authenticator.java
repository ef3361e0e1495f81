package dev.ledgerwitness.server.internal.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.crypto.Hash;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;

/** Makes and checks the HMACs of one cluster. One that was made for another purpose or genesis never passes. */
public final class Authenticator {
    /** What an HMAC is for. The names are part of the format. */
    public enum Purpose {
        RECORD,
        WRITER,
        TOKENS,
        FORWARDING
    }

    private static final int TAG_LENGTH = 2 * Hash.LENGTH;

    private final ClusterSecret secret;
    private final Hash genesis;

    Authenticator(ClusterSecret secret, Hash genesis) {
        this.secret = secret;
        this.genesis = genesis;
    }

    /** The HMAC, in hex, of whatever has this digest. */
    public String tag(Purpose purpose, Hash digest) {
        byte[] label = (purpose.name().toLowerCase(Locale.ROOT) + "\n").getBytes(UTF_8);
        return HexFormat.of().formatHex(secret.mac(label, genesis.bytes(), digest.bytes()));
    }

    /** The time that this takes says nothing of the right tag. */
    public boolean isTag(String tag, Purpose purpose, Hash digest) {
        return MessageDigest.isEqual(tag(purpose, digest).getBytes(UTF_8), tag.getBytes(UTF_8));
    }

    /** An object for the bucket. */
    public byte[] wrap(Purpose purpose, byte[] body) {
        return wrap(purpose, body, Hash.sha256(body));
    }

    byte[] wrap(Purpose purpose, byte[] body, Hash digest) {
        return ByteBuffer.allocate(TAG_LENGTH + 1 + body.length)
                .put((tag(purpose, digest) + "\n").getBytes(UTF_8))
                .put(body)
                .array();
    }

    /** The body of an object, if a node of this cluster wrote it for this purpose. */
    public Optional<byte[]> unwrap(Purpose purpose, byte[] object) {
        return uncheckedBody(object)
                .filter(body -> isTag(new String(object, 0, TAG_LENGTH, UTF_8), purpose, Hash.sha256(body)));
    }

    static Optional<byte[]> uncheckedBody(byte[] object) {
        return object.length > TAG_LENGTH && object[TAG_LENGTH] == '\n'
                ? Optional.of(Arrays.copyOfRange(object, TAG_LENGTH + 1, object.length))
                : Optional.empty();
    }
}
