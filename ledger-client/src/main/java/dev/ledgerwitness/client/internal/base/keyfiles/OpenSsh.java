package dev.ledgerwitness.client.internal.base.keyfiles;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Optional;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.util.OpenSSHPrivateKeyUtil;

/** OpenSSH's Ed25519 files. The public header is read here, and Bouncy Castle opens the private part. */
final class OpenSsh {
    private static final String TYPE = "ssh-ed25519";
    private static final byte[] MAGIC = "openssh-key-v1\0".getBytes(US_ASCII);
    private static final int PUBLIC_BLOB_CHARS = 68;
    /** ssh-keygen takes 16 or 24 unless it is told otherwise. */
    private static final int MAX_ROUNDS = 4096;

    private OpenSsh() {}

    /** {@code ssh-ed25519 BASE64 comment}, where the base64 may have been wrapped. */
    static KeyMaterial publicLine(String text) {
        if (!text.startsWith(TYPE)) {
            throw otherType();
        }
        String rest = KeyParser.withoutSpace(text.substring(TYPE.length()));
        if (rest.matches(".*(ssh|ecdsa)-[a-z0-9@.-]+AAAA.*")) {
            throw new FormatException("this lists more than one OpenSSH key; keep one key in a file");
        }
        byte[] blob = KeyParser.base64(rest.substring(0, Math.min(rest.length(), PUBLIC_BLOB_CHARS)))
                .orElseThrow(OpenSsh::damaged);
        return new KeyMaterial.Public(publicKey(blob));
    }

    static KeyMaterial privateKey(byte[] file) {
        if (Arrays.mismatch(MAGIC, file) != MAGIC.length) {
            throw damaged();
        }
        ByteBuffer header = ByteBuffer.wrap(file).position(MAGIC.length);
        boolean encrypted = !new String(field(header), US_ASCII).equals("none");
        field(header); // The key derivation's name.
        ByteBuffer options = ByteBuffer.wrap(field(header));
        if (encrypted) {
            requireAffordable(options);
        }
        if (number(header) != 1) {
            throw damaged();
        }
        PublicKey stated = publicKey(field(header));
        return encrypted
                ? new KeyMaterial.Locked(
                        Optional.of(stated),
                        passphrase -> open(file, passphrase.getBytes(StandardCharsets.UTF_8), stated))
                : new KeyMaterial.Private(open(file, new byte[0], stated).orElseThrow(OpenSsh::damaged));
    }

    /** One changed bit in the count of rounds could keep a command busy for hours. */
    private static void requireAffordable(ByteBuffer bcrypt) {
        field(bcrypt); // The salt.
        if (Integer.toUnsignedLong(number(bcrypt)) > MAX_ROUNDS) {
            throw new FormatException("the key's encryption would take too long to open; set its passphrase again"
                    + " with ssh-keygen -p -a 100");
        }
    }

    private static Optional<SigningKey> open(byte[] file, byte[] passphrase, PublicKey stated) {
        try {
            return OpenSSHPrivateKeyUtil.parsePrivateKeyBlob(file, passphrase)
                            instanceof Ed25519PrivateKeyParameters key
                    ? Optional.of(SigningKey.fromSeed(key.getEncoded()))
                            .filter(opened -> opened.publicKey().equals(stated))
                    : Optional.empty();
        } catch (RuntimeException wrongPassphraseOrDamage) {
            return Optional.empty();
        }
    }

    private static PublicKey publicKey(byte[] blob) {
        ByteBuffer fields = ByteBuffer.wrap(blob);
        if (!new String(field(fields), US_ASCII).equals(TYPE)) {
            throw otherType();
        }
        return KeyParser.point(field(fields)).orElseThrow(OpenSsh::damaged);
    }

    private static byte[] field(ByteBuffer in) {
        int length = number(in);
        if (length < 0 || length > in.remaining()) {
            throw damaged();
        }
        byte[] value = new byte[length];
        in.get(value);
        return value;
    }

    private static int number(ByteBuffer in) {
        if (in.remaining() < Integer.BYTES) {
            throw damaged();
        }
        return in.getInt();
    }

    private static FormatException damaged() {
        return new FormatException("the OpenSSH key is damaged; copy the whole key");
    }

    private static FormatException otherType() {
        return new FormatException("this OpenSSH key is not " + TYPE + "; make one with ssh-keygen -t ed25519");
    }
}
