package dev.ledgerwitness.client.internal.base.keyfiles;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.Encodings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.bouncycastle.asn1.pkcs.EncryptedPrivateKeyInfo;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.util.OpenSSHPrivateKeyUtil;
import org.bouncycastle.crypto.util.OpenSSHPublicKeyUtil;
import org.bouncycastle.crypto.util.PrivateKeyInfoFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

public class KeyFilesTest {
    private static final SigningKey KEY = seed(false);
    private static final SigningKey LOOKS_PUBLIC = seed(true);
    private static final Ed25519PrivateKeyParameters BC = new Ed25519PrivateKeyParameters(KEY.exposeSecretSeed());
    private static final String SEED = Encodings.base64(KEY.exposeSecretSeed());
    private static final String PEM = new String(KeyFiles.encodePrivate(KEY), UTF_8);

    @TempDir
    Path dir;

    /** A key whose seed is, or is not, a valid public key too. */
    public static SigningKey seed(boolean validPoint) {
        return Stream.iterate(0, n -> n + 1)
                .map(n -> TestAuthor.key("seed " + n))
                .filter(key -> KeyParser.point(key.exposeSecretSeed()).isPresent() == validPoint)
                .findFirst()
                .orElseThrow();
    }

    @ParameterizedTest
    @EnumSource
    void readsEveryPrivateTextForm(SavedAs saved) throws IOException {
        for (String text : List.of(
                PEM,
                PEM.replace("\n", "\\n") + "\n",
                "Bag Attributes\n" + PEM,
                SEED + "\n",
                SEED.substring(0, 20) + "\n" + SEED.substring(20) + "\n",
                Base64.getUrlEncoder().withoutPadding().encodeToString(KEY.exposeSecretSeed()) + "\n",
                Base64.getMimeEncoder().encodeToString(PEM.getBytes(UTF_8)) + "\n",
                Encodings.base64(
                        concatenate(KEY.exposeSecretSeed(), KEY.publicKey().bytes())),
                Der.pem(
                        "PRIVATE KEY",
                        PrivateKeyInfoFactory.createPrivateKeyInfo(BC).getEncoded()),
                Der.pem("OPENSSH PRIVATE KEY", OpenSSHPrivateKeyUtil.encodePrivateKey(BC)))) {
            assertThat(KeyFiles.readPrivate(saved.write(dir.resolve("a.key"), text))
                            .publicKey())
                    .as(text)
                    .isEqualTo(KEY.publicKey());
        }
    }

    @ParameterizedTest
    @EnumSource
    void readsEveryPublicTextForm(SavedAs saved) throws IOException {
        String ssh = Encodings.base64(OpenSSHPublicKeyUtil.encodePublicKey(BC.generatePublicKey()));
        for (String text : List.of(
                KeyFiles.encodePublic(KEY.publicKey()),
                KEY.publicKey().base64() + "\n",
                "ssh-ed25519 " + ssh + " ci@example\n",
                "ssh-ed25519 " + ssh.substring(0, 30) + "\n" + ssh.substring(30) + "\n")) {
            assertThat(KeyFiles.readPublic(saved.write(dir.resolve("a.pub"), text)))
                    .as(text)
                    .isEqualTo(KEY.publicKey());
        }
    }

    @Test
    void theNameSaysWhatRawBytesAre() throws IOException {
        byte[] either = LOOKS_PUBLIC.exposeSecretSeed();
        assertThat(KeyFiles.readPrivate(write("a.key", either)).publicKey()).isEqualTo(LOOKS_PUBLIC.publicKey());
        assertThat(KeyFiles.readPrivate(write("a.private.pem", either)).publicKey())
                .isEqualTo(LOOKS_PUBLIC.publicKey());
        assertThat(KeyFiles.readPublic(write("a.pub", either)).bytes()).isEqualTo(either);

        assertThatThrownBy(() -> KeyFiles.readPrivate(dir.resolve("a.pub")))
                .hasMessageContaining("is named as a public key");
        assertThatThrownBy(() -> KeyFiles.readPublic(dir.resolve("a.key"))).hasMessageContaining("holds a private key");
        for (String name : List.of("a.bin", "public.key", "public-and-secret")) {
            Path unsaid = write(name, either);
            assertThatThrownBy(() -> KeyFiles.readPublic(unsaid))
                    .hasMessageContaining("a private seed or a public key");
            assertThatThrownBy(() -> KeyFiles.readPrivate(unsaid))
                    .hasMessageContaining("a private seed or a public key");
        }
    }

    @Test
    void aSeedNamedAsPublicIsNotShown() throws IOException {
        Path file = write("a.pub", KEY.exposeSecretSeed());
        assertThatThrownBy(() -> KeyFiles.readPublic(file))
                .hasMessageContaining("keep it secret")
                .hasMessageNotContaining(SEED);
    }

    @Test
    void namesTheFileAndTheCauseButNeverTheContent() throws IOException {
        String hex = HexFormat.of().formatHex(KEY.exposeSecretSeed());
        Map<String, String> causes = Map.of(
                "",
                "it is empty",
                SEED.substring(0, 40),
                "holds 30 bytes, not 32",
                SEED + "!",
                "this is not a key",
                hex,
                "could be a fingerprint",
                PEM + PEM,
                "line 4 starts a second PEM block",
                PEM.substring(0, 70),
                "has no END line",
                PEM.replace("MC4C", "MC9C"),
                "block is damaged",
                PEM.replace("MC4C", "MC*C"),
                "not valid base64",
                PEM.replace("PRIVATE", "RSA PRIVATE"),
                "is not an Ed25519 key",
                "{\"d\": \"" + SEED + "\"}",
                "neither a key nor a claim");
        for (Map.Entry<String, String> bad : causes.entrySet()) {
            Path file = write("bad.key", bad.getKey().getBytes(UTF_8));
            assertThatThrownBy(() -> KeyFiles.readPrivate(file))
                    .isInstanceOf(FormatException.class)
                    .hasMessageContainingAll("bad.key", bad.getValue())
                    .hasMessageNotContainingAny(SEED.substring(0, 12), hex.substring(0, 12), PEM.substring(52, 64));
        }
    }

    @Test
    void aKeyCutShortAnywhereIsAFormatError() throws IOException {
        Map<String, byte[]> blocks = Map.of(
                "OPENSSH PRIVATE KEY",
                OpenSSHPrivateKeyUtil.encodePrivateKey(BC),
                "PRIVATE KEY",
                PrivateKeyInfoFactory.createPrivateKeyInfo(BC).getEncoded(),
                "ENCRYPTED PRIVATE KEY",
                new EncryptedPrivateKeyInfo(Pbes2.fresh().algorithm(), new byte[64]).getEncoded());
        blocks.forEach((label, whole) -> {
            for (int length = 0; length < whole.length; length++) {
                String cut = Der.pem(label, Arrays.copyOf(whole, length));
                assertThatThrownBy(() -> KeyParser.parse(cut)).isInstanceOf(FormatException.class);
            }
        });
    }

    private Path write(String name, byte[] content) throws IOException {
        return Files.write(dir.resolve(name), content);
    }
}
