package dev.ledgerwitness.client.internal.base.keyfiles;

import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;

/** The usual RFC 8410 encodings. Each is a fixed prefix and 32 bytes, so they need no ASN.1 library at start-up. */
final class Der {
    private static final byte[] PRIVATE = HexFormat.of().parseHex("302e020100300506032b657004220420");
    private static final byte[] PUBLIC = HexFormat.of().parseHex("302a300506032b6570032100");

    private Der() {}

    static Optional<KeyMaterial> plain(byte[] der) {
        return after(PRIVATE, der)
                .<KeyMaterial>map(seed -> new KeyMaterial.Private(SigningKey.fromSeed(seed)))
                .or(() -> after(PUBLIC, der).map(key -> new KeyMaterial.Public(PublicKey.fromBytes(key))));
    }

    private static Optional<byte[]> after(byte[] prefix, byte[] der) {
        return der.length == prefix.length + PublicKey.LENGTH && Arrays.mismatch(prefix, der) == prefix.length
                ? Optional.of(Arrays.copyOfRange(der, prefix.length, der.length))
                : Optional.empty();
    }

    static byte[] encode(SigningKey key) {
        return concatenate(PRIVATE, key.exposeSecretSeed());
    }

    static byte[] encode(PublicKey key) {
        return concatenate(PUBLIC, key.bytes());
    }

    static String pem(String label, byte[] der) {
        return "-----BEGIN " + label + "-----\n"
                + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der)
                + "\n-----END " + label + "-----\n";
    }
}
