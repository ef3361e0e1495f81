package dev.ledgerwitness.client.internal.base.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.base.keyfiles.SavedAs;
import dev.ledgerwitness.client.testing.TestCa;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.cert.X509CertificateHolder;
import org.bouncycastle.openssl.CertificateTrustBlock;
import org.bouncycastle.openssl.X509TrustedCertificateBlock;
import org.bouncycastle.openssl.jcajce.JcaPEMWriter;
import org.bouncycastle.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class CaFileTest {
    @ParameterizedTest
    @EnumSource(SavedAs.class)
    void everyAuthorityIsReadHoweverTheFileWasSaved(SavedAs form, @TempDir Path folder) throws IOException {
        X509Certificate first = TestCa.root("CN=first").certificate();
        X509Certificate second = TestCa.root("CN=second").certificate();
        Path file = form.write(folder.resolve("ca.pem"), TestCa.pem(first) + "# Another\n" + TestCa.pem(second));

        assertThat(CaFile.read(file)).containsExactly(first, second);
    }

    @ParameterizedTest
    @ValueSource(strings = {"(?m)^", "^", "(?m)^(?!-)"})
    void anAuthorityThatIsCommentedOutIsNotTrusted(String lines, @TempDir Path folder) throws IOException {
        X509Certificate kept = TestCa.root("CN=kept").certificate();
        String dropped = TestCa.pem(TestCa.root("CN=dropped").certificate()).replaceAll(lines, "# ");
        Path file = Files.writeString(folder.resolve("ca.pem"), dropped + "\n" + TestCa.pem(kept));

        assertThat(CaFile.read(file)).containsExactly(kept);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"// ", "# 公司 ", "# på Å ", "# à ", "# ----- old ----- ", "＃", "# -----END CERTIFICATE-----"})
    void anyCommentOnItsFirstLineDisablesAnAuthority(String comment, @TempDir Path folder) throws IOException {
        X509Certificate kept = TestCa.root("CN=kept").certificate();
        String dropped = comment + TestCa.pem(TestCa.root("CN=dropped").certificate());
        Path file = Files.writeString(folder.resolve("ca.pem"), TestCa.pem(kept) + dropped);

        assertThat(CaFile.read(file)).containsExactly(kept);
    }

    @Test
    void filesThatWereJoinedWithoutANewlineAndOlderLabelsAreRead(@TempDir Path folder) throws IOException {
        X509Certificate first = TestCa.root("CN=first").certificate();
        X509Certificate second = TestCa.root("CN=second").certificate();
        String text = TestCa.pem(first).strip() + TestCa.pem(second).replace(" CERTIFICATE", " X509 CERTIFICATE");

        assertThat(CaFile.read(Files.writeString(folder.resolve("ca.pem"), text)))
                .containsExactly(first, second);
        assertThat(CaFile.read(Files.write(folder.resolve("ca.der"), TestCa.der(first))))
                .containsExactly(first);
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
            ,       ,       true
            server, ,       true
            any,    ,       true
            ,       email,  true
            email,  ,       false
            ,       server, false
            ,       any,    false
            server, any,    false
            """)
    void theTrustSettingsOfOpenSslAreObeyed(String use, String prohibition, boolean trusted, @TempDir Path folder)
            throws IOException {
        X509Certificate plain = TestCa.root("CN=plain").certificate();
        X509Certificate marked = TestCa.root("CN=marked").certificate();
        Path file = Files.writeString(folder.resolve("ca.pem"), TestCa.pem(plain) + marked(marked, use, prohibition));

        assertThat(CaFile.read(file)).isEqualTo(trusted ? List.of(plain, marked) : List.of(plain));
    }

    @Test
    void anEmptyListOfUsesAllowsNone(@TempDir Path folder) throws IOException {
        byte[] der = TestCa.der(TestCa.root("CN=marked").certificate());
        Path file = Files.write(folder.resolve("ca.der"), Arrays.concatenate(der, new byte[] {0x30, 2, 0x30, 0}));

        assertThatThrownBy(() -> CaFile.read(file)).hasMessageContaining("holds no certificate to trust for servers");
    }

    @ParameterizedTest
    @ValueSource(ints = {0xA0, 0x2003, 0x200B, 0x202F, 0x3000, 0xFEFF})
    void noKindOfSpaceHidesAnAuthority(int space, @TempDir Path folder) throws IOException {
        X509Certificate kept = TestCa.root("CN=kept").certificate();
        String text = TestCa.pem(kept).replaceAll("(?m)^|$", Character.toString(space));

        assertThat(CaFile.read(Files.writeString(folder.resolve("ca.pem"), text)))
                .containsExactly(kept);
    }

    @Test
    void aFileOfOnlyDistrustedAuthoritiesIsRefused(@TempDir Path folder) throws IOException {
        String text = marked(TestCa.root("CN=marked").certificate(), null, "server");
        Path file = Files.writeString(folder.resolve("ca.pem"), text);

        assertThatThrownBy(() -> CaFile.read(file)).hasMessageContaining("holds no certificate to trust for servers");
    }

    private static String marked(X509Certificate certificate, String use, String prohibition) throws IOException {
        StringWriter text = new StringWriter();
        try (JcaPEMWriter writer = new JcaPEMWriter(text)) {
            writer.writeObject(new X509TrustedCertificateBlock(
                    new X509CertificateHolder(TestCa.der(certificate)),
                    new CertificateTrustBlock("an alias", purposes(use), purposes(prohibition))));
        }
        return text.toString();
    }

    private static Set<ASN1ObjectIdentifier> purposes(String name) {
        Map<String, String> known =
                Map.of("server", "1.3.6.1.5.5.7.3.1", "email", "1.3.6.1.5.5.7.3.4", "any", "2.5.29.37.0");
        return name == null ? Set.of() : Set.of(new ASN1ObjectIdentifier(known.get(name)));
    }
}
