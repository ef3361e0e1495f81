package dev.ledgerwitness.client.internal.base.devices;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DeviceKeyTest {
    private static final String PIN = "907315";

    @Test
    void aUriIsDecodedAsRfc7512Says() {
        Pkcs11Uri uri = Pkcs11Uri.parse("pkcs11:token=The%20Token%3B%25;library-version=03;slot-id=007;object=cl%C3%A9;"
                + "id=%69%95%3e%FFa;type=public?module-path=/opt/a%26b.so&pin-source=file:///etc/pin?1");
        assertThat(uri.token()).isEqualTo(Map.of("token", "The Token;%", "library-version", "3.0", "slot-id", "7"));
        assertThat(uri.label()).contains("cl\u00e9");
        assertThat(uri.id()).contains("69953eff61");
        assertThat(uri.module()).contains(Path.of("/opt/a&b.so"));
        assertThat(uri.pin()).isEqualTo(new PinSource.PinFile(Path.of("/etc/pin?1")));
    }

    @Test
    void anAbsentAttributeMatchesAnythingAndAnEmptyOneOnlyItself() {
        Map<String, String> token = Map.of("token", "a", "serial", "1");
        assertThat(Pkcs11Uri.parse("pkcs11:").matches(token)).isTrue();
        assertThat(Pkcs11Uri.parse("pkcs11:token=a?").matches(token)).isTrue();
        assertThat(Pkcs11Uri.parse("pkcs11:token=").matches(token)).isFalse();
        assertThat(Pkcs11Uri.parse("pkcs11:token=a;serial=2").matches(token)).isFalse();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '#', textBlock = """
            pkcs11:object=a?pin-value=907315     # a PIN does not belong
            PKCS11:object=a;PIN-VALUE=907315     # a PIN does not belong
            pkcs11:object=a?pin=907315           # a PIN does not belong
            pkcs11:object=a?pin-source=907315    # pin-source must be
            pkcs11:object=a?pin-source=env:907315 # pin-source must be
            pkcs11:?pin-source=|/bin/echo%20907315 # pin-source must be
            pkcs11:object=a?907315               # only these names: module-path, pin-source
            pkcs11:label=907315                  # only these names: object, id
            pkcs11:object=a;                     # NAME=VALUE
            pkcs11:object=a;object=b             # object twice
            pkcs11:id=%1                         # two hex digits
            pkcs11:token=%FF                     # not UTF-8
            pkcs11:type=cert                     # private or public
            pkcs11:slot-id=0x1                   # decimal
            pkcs11:?module-path=lib.so           # absolute path
            ssh-agent:907315                     # ssh-add -l
            907315                               # pkcs11:URI or ssh-agent:FINGERPRINT
            """)
    void aBadReferenceIsRefusedWithoutBeingRepeated(String reference, String reason) {
        assertThatThrownBy(() -> new DeviceKey(reference))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(reason)
                .hasMessageNotContaining(PIN);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "key show pkcs11:?pin-value=907315", "key show pkcs:?pin-value=907315",
                        "key show a pkcs11:?pin-value=907315",
                "key import pkcs11:?pin-value=907315 --id a", "key show a --pin 907315", "key show a --pin=907315"
            })
    void aPinOnTheCommandLineIsNeitherShownNorSaved(String line, @TempDir Path dir) {
        TestCli.Result result = new TestCli(dir).run(line);
        assertThat(result.exit()).isEqualTo(2);
        assertThat(result.text()).doesNotContain(PIN);
        assertThat(dir).isEmptyDirectory();
    }

    @Test
    void aFileFromSomeoneElseCannotNameALibraryToLoad(@TempDir Path dir) throws IOException {
        Files.writeString(dir.resolve("master.pub"), "pkcs11:?module-path=" + dir.resolve("theirs.so"));
        new TestCli(dir).fails(2, "followed only from the key store", "key show master.pub");
    }

    /** A shell's {@code *.pub} would make such a name an argument. */
    @Test
    @DisabledOnOs(OS.WINDOWS)
    void norCanTheNameOfAFile(@TempDir Path dir) throws IOException {
        String name =
                "pkcs11:?module-path=" + dir.resolve("missing.pub").toString().replace("/", "%2F");
        Files.createFile(dir.resolve(name));

        new TestCli(dir).fails(2, "is also the name of a file", "key show " + name);
    }

    @Test
    void aPointIsReadInEachEncodingThatTokensUse() {
        PublicKey key = TestAuthor.key("k").publicKey();
        String hex = HexFormat.of().formatHex(key.bytes());
        for (String prefix : List.of("", "0420", "032100")) {
            assertThat(Pkcs11Session.point(HexFormat.of().parseHex(prefix + hex)))
                    .contains(key);
        }
        for (String other : List.of("", "04" + hex, "0439" + "00".repeat(25) + hex)) {
            assertThat(Pkcs11Session.point(HexFormat.of().parseHex(other))).isEmpty();
        }
    }
}
