package dev.ledgerwitness.client.internal.base.keyfiles;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import java.nio.file.Path;
import java.util.Optional;

/** Single key files, for callers that have no store and nobody to ask for a passphrase. */
public final class KeyFiles {
    /** The most that a key file may hold, in bytes. */
    public static final int LIMIT = KeySource.LIMIT;

    private KeyFiles() {}

    /** Reads an unencrypted private key. With nobody to warn, a seed that may be a public key is refused. */
    public static SigningKey readPrivate(Path file) {
        KeySource source = KeySource.read(file);
        if (source.material() instanceof KeyMaterial.Locked) {
            throw new FormatException(source.place() + " is encrypted, and no passphrase can be given here;"
                    + " use an unencrypted copy");
        }
        return source.signingKey(new Passphrases(Optional.empty(), question -> Optional.empty()), doubt -> {
            throw new FormatException(source.place() + " holds 32 bytes that could be a private seed or a public key;"
                    + " if it is a seed, end its name in .key");
        });
    }

    /** Reads a public key, and refuses a private one. */
    public static PublicKey readPublic(Path file) {
        return parsePublic(file, InputFiles.read(file, LIMIT));
    }

    /** The same, for content that was already read from {@code file}. */
    public static PublicKey parsePublic(Path file, byte[] content) {
        KeySource source = KeySource.of(file, content);
        return source.publicOnly()
                .orElseThrow(() -> new FormatException(source.place()
                        + " holds a private key where a public one belongs; if it was shared, revoke it"));
    }

    /** Unencrypted PKCS#8 PEM. */
    public static byte[] encodePrivate(SigningKey key) {
        return Der.pem("PRIVATE KEY", Der.encode(key)).getBytes(US_ASCII);
    }

    /** PEM, as {@code openssl pkey -pubout} writes it. */
    public static String encodePublic(PublicKey key) {
        return Der.pem("PUBLIC KEY", Der.encode(key));
    }
}
