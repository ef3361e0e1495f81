package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.SoftHsm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The client's commands with a key in SoftHSM, each in a process of its own. */
class Pkcs11KeyTest {
    private static final String SIGN = "bin/ledger sign pack --key \"$KEY\"";

    @TempDir
    Path dir;

    private SoftHsm hsm;
    private Shell shell;
    private String key;

    @BeforeEach
    void start() throws IOException {
        hsm = new SoftHsm(dir.resolve("hsm"));
        key = hsm.newKey("ci");
        shell = hsm.reachableFrom(Shell.onClassPath(dir)).env("KEY", key);
        Files.writeString(Files.createDirectory(dir.resolve("pack")).resolve("a.txt"), "a");
    }

    private void withoutPinFile() throws IOException {
        shell.env("KEY", hsm.faulty(key).replaceFirst("&pin-source=.*", ""));
    }

    @Test
    void itSignsWithoutAWordOnStandardErrorAndThePublicKeyNeedsNoPin() throws IOException {
        withoutPinFile();
        String shown = shell.ok("bin/ledger key show \"$KEY\" --json").json().string("public_key");
        assertThat(hsm.tool("--list-objects --type pubkey"))
                .contains(HexFormat.of().formatHex(PublicKey.fromBase64(shown).bytes()));
        shell.expect(2, "needs a PIN", SIGN);
        assertThat(hsm.logins()).isZero();

        TestCli.Result signed = shell.env("LEDGER_PIN", SoftHsm.PIN).expect(0, "with the key ci.", SIGN);
        assertThat(signed.err()).isEmpty();
        assertThat(dir.resolve("pack/pack_manifest.json")).content().contains(shown);
        new TestCli(dir).ok("verify pack --any-signer");
    }

    @Test
    void aWrongPinIsTriedOnceAndNotShownAndTheLastTryIsKept() throws IOException {
        withoutPinFile();
        shell.env("LEDGER_PIN", "wrong-1234");
        assertThat(shell.expect(2, "refused the PIN in the variable LEDGER_PIN", SIGN)
                        .text())
                .doesNotContain("wrong-1234");
        assertThat(hsm.logins()).isOne();

        hsm.fault("final-try");
        shell.expect(2, "one more wrong PIN would lock", SIGN);
        hsm.fault("locked");
        shell.expect(2, "is locked", SIGN);
        assertThat(hsm.logins()).isOne();
    }

    @Test
    void aWrongPinOnTheTokensKeypadIsNotPutDownToTheConnection() throws IOException {
        withoutPinFile();
        hsm.fault("keypad");

        shell.expect(2, "refused the PIN that was typed on it", SIGN);
        assertThat(hsm.logins()).isOne();
    }

    @Test
    void aNameThatFitsSeveralKeysOrTokensOrNoneListsTheChoices() {
        hsm.newKey("other");
        shell.env("LEDGER_PKCS11_MODULE", SoftHsm.MODULE).env("LEDGER_PIN", SoftHsm.PIN);
        shell.expect(2, "\"ci\" (id=%01), \"other\" (id=%02)", "bin/ledger key show pkcs11:");
        shell.expect(3, "name one of \"ci\"", "bin/ledger key show pkcs11:object=nothing");
        shell.expect(3, "name one of \"ledger\"", "bin/ledger key show pkcs11:token=nothing");
        shell.ok(
                "bin/ledger key show 'pkcs11:manufacturer=SoftHSM%20project;model=SoftHSM%20v2;slot-manufacturer=SoftHSM%20project;"
                        + "library-manufacturer=SoftHSM;library-description=Implementation%20of%20PKCS11;id=%02;type=public'");
        hsm.newToken("second");
        shell.expect(2, "several tokens", "bin/ledger key show pkcs11:object=ci");
    }

    @Test
    void halvesWithDifferentLabelsArePairedByTheirId() throws IOException {
        hsm.tool("--delete-object --type pubkey --label ci");
        shell.expect(3, "keep both halves", SIGN);

        Files.write(dir.resolve("pair.pem"), KeyFiles.encodePrivate(SigningKey.generate(new SecureRandom())));
        for (String label : List.of("secret", "shown")) {
            shell.ok("softhsm2-util --import pair.pem --force --token ledger --id 07 --pin " + SoftHsm.PIN + " --label "
                    + label);
        }
        hsm.tool("--delete-object --type pubkey --label secret");
        hsm.tool("--delete-object --type privkey --label shown");
        shell.env("KEY", key.replace("object=ci", "object=secret")).ok(SIGN);
        shell.env("KEY", key.replace("object=ci", "object=shown")).ok(SIGN);
    }

    @Test
    void aKeyThatWantsThePinWithEachSignatureGetsIt() throws IOException {
        shell.env("KEY", hsm.faulty(hsm.newKey("strict", "--always-auth"))).ok(SIGN);
        assertThat(hsm.logins()).isEqualTo(2);
    }

    @Test
    void aWrongSignatureOrTooLongAManifestSavesNothing() throws IOException {
        shell.env("KEY", hsm.faulty(key));
        hsm.fault("garble");
        shell.expect(1, "does not verify, so it was not used", SIGN);
        hsm.fault("short");
        assertThat(shell.expect(2, "too_large", SIGN).err()).contains("bytes at once", "sign an archive");
        assertThat(dir.resolve("pack/pack_manifest.json")).doesNotExist();
    }

    @Test
    void aModuleThatIsMissingOrIsNoneIsNamed() {
        shell.expect(2, "no PKCS#11 module is named", "bin/ledger key show pkcs11:");
        shell.expect(2, "gone.so", "bin/ledger key show \"pkcs11:?module-path=$PWD/gone.so\"");
        shell.expect(2, "a.txt as a PKCS#11 module", "bin/ledger key show \"pkcs11:?module-path=$PWD/pack/a.txt\"");
    }

    @Test
    void aKeyFileLoadsNoneOfThis() throws IOException {
        new TestCli(dir).ok("key generate --id plain");
        shell.env("LEDGER_JAVA_OPTS", "-Xlog:class+load:file=loaded");
        shell.ok("bin/ledger sign pack --key plain");
        assertThat(dir.resolve("loaded"))
                .content()
                .contains(".KeyStore ")
                .doesNotContain(".base.devices.", "com.sun.jna.");
        shell.ok(SIGN);
        assertThat(dir.resolve("loaded")).content().contains(".base.devices.", "com.sun.jna.");
    }
}
