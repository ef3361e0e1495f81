package dev.ledgerwitness.client.internal.base.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.keyfiles.SavedAs;
import dev.ledgerwitness.client.testing.TestCa;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TlsTrustTest {
    @ParameterizedTest
    @EnumSource(SavedAs.class)
    void everyAuthorityIsReadHoweverTheFileWasSaved(SavedAs form, @TempDir Path folder) throws IOException {
        X509Certificate first = TestCa.root("CN=first").certificate();
        X509Certificate second = TestCa.root("CN=second").certificate();
        Path file = form.write(folder.resolve("ca.pem"), TestCa.pem(first) + "# Another\n" + TestCa.pem(second));

        assertThat(TlsTrust.certificatesIn(file)).containsExactly(first, second);
    }

    @ParameterizedTest
    @ValueSource(strings = {"(?m)^", "^", "(?m)^(?!-)"})
    void anAuthorityThatIsCommentedOutIsNotTrusted(String lines, @TempDir Path folder) throws IOException {
        X509Certificate kept = TestCa.root("CN=kept").certificate();
        String dropped = TestCa.pem(TestCa.root("CN=dropped").certificate()).replaceAll(lines, "# ");
        Path file = Files.writeString(folder.resolve("ca.pem"), dropped + "\n" + TestCa.pem(kept));

        assertThat(TlsTrust.certificatesIn(file)).containsExactly(kept);
    }
}
