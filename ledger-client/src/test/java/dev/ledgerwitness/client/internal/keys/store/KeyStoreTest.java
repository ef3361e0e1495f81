package dev.ledgerwitness.client.internal.keys.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFilesTest;
import dev.ledgerwitness.client.internal.base.text.Secrets;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.internal.Encodings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyStoreTest {
    private static final SigningKey KEY = TestAuthor.key("k");

    @TempDir
    Path dir;

    private final ByteArrayOutputStream messages = new ByteArrayOutputStream();
    private final Map<String, String> environment = new HashMap<>();

    private KeyStore store(String... typed) {
        environment.put("LEDGER_HOME", "home");
        PrintStream stream = new PrintStream(messages, true, UTF_8);
        CommandContext context = new CommandContext(
                environment, dir, InputStream.nullInputStream(), new Console(stream, stream), new TestClock());
        Deque<String> answers = new ArrayDeque<>(List.of(typed));
        return new KeyStore(context, question -> Optional.ofNullable(answers.poll()));
    }

    @Test
    void aTypedPassphraseIsConfirmedAndThenAskedForOnce() {
        assertThatThrownBy(() -> store("one", "other").add("k", KEY, true)).hasMessageContaining("passphrases differ");
        assertThatThrownBy(() -> store("").add("k", KEY, true)).hasMessageContaining("no passphrase was given");
        assertThat(store().folder().ids()).isEmpty();

        store("päss", "päss").add("k", KEY, true);
        assertThat(store().publicKey("k").key()).isEqualTo(KEY.publicKey());
        assertThatThrownBy(() -> store().signingKey("k")).hasMessageContaining("set LEDGER_PASSPHRASE");
        assertThatThrownBy(() -> KeyFiles.readPrivate(store().folder().privateFile("k")))
                .hasMessageContaining("is encrypted");
        KeyStore once = store("päss");
        assertThat(once.signingKey("k").key().publicKey()).isEqualTo(KEY.publicKey());
        assertThat(once.signingKey("k").id()).isEqualTo("k");
    }

    @Test
    void aPassphraseThatTheLocaleGarbledEncryptsNothing() {
        environment.put("LEDGER_PASSPHRASE", "p" + Character.toString(0xFFFD));
        assertThatThrownBy(() -> store().generate("k")).hasMessageContaining("use a UTF-8 locale");
        assertThat(store().folder().ids()).isEmpty();
    }

    @Test
    void everyRefGivesAValidKid() throws IOException {
        environment.put("CI_KEY", Encodings.base64(KEY.exposeSecretSeed()));
        Files.write(dir.resolve("ci.private.pem"), KeyFiles.encodePrivate(KEY));
        Files.write(dir.resolve("my key.pem"), KeyFiles.encodePrivate(KEY));
        assertThat(store().signingKey("ci.private.pem").id()).isEqualTo("ci");
        assertThat(store().signingKey("my key.pem").id())
                .isEqualTo("key-" + KEY.publicKey().fingerprint().hex().substring(0, 12));
        assertThat(store().signingKey("env:CI_KEY").id()).isEqualTo("CI_KEY");
        store().add("stored", KEY, false);
        assertThat(store().signingKey("env:CI_KEY").id()).isEqualTo("stored");
        assertThat(store().idOf(KEY.publicKey().fingerprint())).contains("stored");
    }

    @Test
    void aVariableIsNeverPublishedAndNeverGuessedSilently() {
        SigningKey ambiguous = KeyFilesTest.seed(true);
        environment.put("K", Encodings.base64(ambiguous.exposeSecretSeed()));
        assertThat(store().publicKey("env:K").key()).isEqualTo(ambiguous.publicKey());
        assertThat(messages.toString(UTF_8)).contains("the variable K is read as a private seed");
    }

    @Test
    void aStoredPublicKeyIsNeverTakenForASeed() throws IOException {
        store().add("k", KEY, false);
        Files.write(dir.resolve("mixed-up.key"), KEY.publicKey().bytes());
        assertThatThrownBy(() -> store().signingKey("mixed-up.key")).hasMessageContaining("holds the public key of k");
    }

    @Test
    void halvesThatDoNotMatchCannotSign() throws IOException {
        store().add("k", KEY, false);
        Files.write(
                store().folder().publicFile("k"),
                TestAuthor.key("other").publicKey().bytes());
        assertThatThrownBy(() -> store().signingKey("k")).hasMessageContaining("k.pub is not the public half");
    }

    @Test
    void theOptionParsersMessagesLoseTheirSecrets() {
        String seed = Encodings.base64(KEY.exposeSecretSeed());
        assertThat(Secrets.redact("Unmatched argument at index 2: '" + seed + "'"))
                .doesNotContain(seed);
        assertThat(Secrets.redact("Unknown option: '--kye=" + seed + "'")).doesNotContain(seed);
        assertThat(Secrets.redact("Unknown options: '--passphrase', 'hunter2'"))
                .doesNotContain("hunter2")
                .contains("LEDGER_PASSPHRASE");
        assertThat(Secrets.redact("Unknown option: '--password=hunter2'")).doesNotContain("hunter2");
        assertThat(Secrets.redact("Unknown option: '--jsn'")).isEqualTo("Unknown option: '--jsn'");
    }
}
