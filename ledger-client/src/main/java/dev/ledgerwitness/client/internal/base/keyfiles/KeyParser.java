package dev.ledgerwitness.client.internal.base.keyfiles;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Base64;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Recognises a key by its content. Failures describe the content and never repeat it. */
final class KeyParser {
    private static final Pattern PEM_BEGIN = Pattern.compile("-----BEGIN ([A-Z0-9 ]{1,40})-----");
    private static final Pattern SSH_LINE = Pattern.compile("(ssh|ecdsa|sk)-[a-z0-9@.-]+[\\h\\v]+AAAA");
    private static final String FORMS = "use an Ed25519 key as PEM, an OpenSSH file, or 32 bytes raw or in base64";

    private KeyParser() {}

    static KeyMaterial parse(byte[] content) {
        return binary(content).orElseGet(() -> parse(text(content)));
    }

    static KeyMaterial parse(String text) {
        return labelled(text).orElseGet(() -> encoded(withoutSpace(text)));
    }

    private static String text(byte[] content) {
        try {
            return Text.decode(content);
        } catch (FormatException e) {
            throw new FormatException("its " + content.length + " bytes are neither text nor a raw key; " + FORMS);
        }
    }

    private static Optional<KeyMaterial> binary(byte[] bytes) {
        if (bytes.length == SigningKey.SEED_LENGTH) {
            return Optional.of(new KeyMaterial.Bare(SigningKey.fromSeed(bytes), point(bytes)));
        }
        return Der.plain(bytes).or(() -> seedAndPublicKey(bytes));
    }

    /** The 64 bytes that libsodium and Go call a private key, whose second half vouches for the first. */
    private static Optional<KeyMaterial> seedAndPublicKey(byte[] bytes) {
        if (bytes.length != SigningKey.SEED_LENGTH + PublicKey.LENGTH) {
            return Optional.empty();
        }
        SigningKey key = SigningKey.fromSeed(Arrays.copyOf(bytes, SigningKey.SEED_LENGTH));
        return Arrays.equals(key.publicKey().bytes(), Arrays.copyOfRange(bytes, SigningKey.SEED_LENGTH, bytes.length))
                ? Optional.of(new KeyMaterial.Private(key))
                : Optional.empty();
    }

    private static Optional<KeyMaterial> labelled(String text) {
        String trimmed = Text.trim(text);
        if (trimmed.startsWith("{") || text.contains(ClaimFile.KIND)) {
            return Optional.of(new KeyMaterial.Claim(ClaimFile.parse(text)));
        }
        Matcher begin = PEM_BEGIN.matcher(text);
        if (begin.find()) {
            return Optional.of(pem(text, begin));
        }
        return SSH_LINE.matcher(trimmed).lookingAt() ? Optional.of(OpenSsh.publicLine(trimmed)) : Optional.empty();
    }

    private static KeyMaterial pem(String text, Matcher begin) {
        String label = begin.group(1);
        int start = begin.end();
        int end = text.indexOf("-----END " + label + "-----", start);
        if (end < 0) {
            throw new FormatException("the " + label + " block has no END line; copy the whole key");
        }
        if (begin.find()) {
            long line = text.substring(0, begin.end()).lines().count();
            throw new FormatException("line " + line + " starts a second PEM block; keep one key in a file");
        }
        // Secret stores often keep a PEM file on one line, with its line ends spelled out.
        String body = withoutSpace(text.substring(start, end).replace("\\r", "").replace("\\n", ""));
        Supplier<byte[]> bytes = () ->
                base64(body).orElseThrow(() -> new FormatException("the " + label + " block is not valid base64"));
        return switch (label) {
            case "PRIVATE KEY" ->
                Der.plain(bytes.get()).orElseGet(() -> new KeyMaterial.Private(Pkcs8.read(bytes.get())));
            case "ENCRYPTED PRIVATE KEY" -> Pkcs8.readEncrypted(bytes.get());
            case "OPENSSH PRIVATE KEY" -> OpenSsh.privateKey(bytes.get());
            case "PUBLIC KEY" ->
                Der.plain(bytes.get())
                        .orElseThrow(() -> new FormatException("this is not an Ed25519 public key; " + FORMS));
            default -> throw new FormatException("a PEM " + label + " is not an Ed25519 key; " + FORMS);
        };
    }

    private static KeyMaterial encoded(String text) {
        if (text.isEmpty()) {
            throw new FormatException("it is empty; " + FORMS);
        }
        if (KeyReferences.isReference(text)) {
            throw new FormatException("it names a key in a device, which is followed only from the key store;"
                    + " give that pkcs11: or ssh-agent: name itself as the key");
        }
        if (text.matches("(?i)(sha256:)?[0-9a-f]{64}")) {
            throw new FormatException("64 hex digits could be a fingerprint, a seed or a public key; " + FORMS
                    + ". Where a flag takes a fingerprint, give it as the flag's value, not in a file");
        }
        byte[] bytes = base64(text).orElseThrow(() -> new FormatException("this is not a key; " + FORMS));
        return binary(bytes)
                .or(() -> labelled(new String(bytes, StandardCharsets.ISO_8859_1)))
                .orElseThrow(
                        () -> new FormatException("its base64 holds " + bytes.length + " bytes, not 32; " + FORMS));
    }

    static String withoutSpace(String text) {
        StringBuilder kept = new StringBuilder(text.length());
        text.codePoints().filter(c -> !Text.isSpace(c)).forEach(kept::appendCodePoint);
        return kept.toString();
    }

    /** Either alphabet, with or without padding. */
    static Optional<byte[]> base64(String text) {
        try {
            return Optional.of(Base64.getDecoder().decode(text.replace('-', '+').replace('_', '/')));
        } catch (IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    /** The key, if it is valid. The usual failure would quote the bytes, which may be a seed. */
    static Optional<PublicKey> point(byte[] bytes) {
        try {
            return Optional.of(PublicKey.fromBytes(bytes));
        } catch (FormatException e) {
            return Optional.empty();
        }
    }
}
