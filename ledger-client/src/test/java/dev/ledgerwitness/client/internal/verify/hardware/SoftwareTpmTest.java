package dev.ledgerwitness.client.internal.verify.hardware;

import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.ANCHORED;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.CHALLENGE;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.OTHER_CHALLENGE;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.assertRejected;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.bytes;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.flipped;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.policy;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.sign.Attester;
import dev.ledgerwitness.client.testing.SoftwareTpm;
import dev.ledgerwitness.client.testing.TestCa;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Real quotes, from swtpm through the script that we ship. */
class SoftwareTpmTest {
    @TempDir
    Path folder;

    private final List<String> notes = new CopyOnWriteArrayList<>();

    private JsonObject attest(Path attester) {
        return Attester.run(attester.toString(), CHALLENGE, notes::add);
    }

    @ParameterizedTest
    @CsvSource({"ecc,ecdsa,sha256", "ecc384,ecdsa,sha384", "rsa,rsassa,sha256", "rsa,rsapss,sha256"})
    void eachKindOfKeyMakesEvidenceThatHolds(String algorithm, String scheme, String hash) throws Exception {
        try (SoftwareTpm tpm = SoftwareTpm.start(folder, algorithm, scheme, hash)) {
            HardwarePolicy policy = HardwarePolicy.read(tpm.writePolicy(folder.resolve("policy.json")));
            JsonObject evidence = attest(tpm.attester());

            assertThat(policy.check(evidence, CHALLENGE, ANCHORED).describe())
                    .isEqualTo("a TPM 2.0 whose attestation key chains to CN=Test TPM root,"
                            + " with PCRs 0 and 7 as the policy expects");
            assertThat(evidence.object("pcrs").members()).hasSize(8);
            assertThat(notes).isEmpty();
        }
    }

    @Test
    void anotherChallengeRootOrStateIsRejected() throws Exception {
        try (SoftwareTpm tpm = SoftwareTpm.start(folder)) {
            HardwarePolicy policy = policy(tpm.policy());
            JsonObject expected = tpm.policy().object("tpm2").object("pcrs");
            JsonObject good = attest(tpm.attester());
            assertRejected(() -> policy.check(good, OTHER_CHALLENGE, ANCHORED), "nonce is \"" + CHALLENGE.hex());
            assertRejected(policy(TestCa.root("CN=other").policy("tpm2", expected)), good, "which is not a root");
            assertRejected(policy, attest(tpm.attester(Map.of("LEDGER_TPM_PCRS", "0"))), "a value in PCR 7");

            tpm.measure(7, "another boot loader");
            JsonObject changed = attest(tpm.attester());
            assertRejected(policy, changed, "PCR 7 is ", "the hardware policy expects " + expected.string("7"));
            assertRejected(policy, changed.put("pcrs", good.object("pcrs")), "not those that the TPM quoted");
        }
    }

    @Test
    void whatElseTheKeyWillSignIsRejected() throws Exception {
        try (SoftwareTpm tpm = SoftwareTpm.start(folder)) {
            HardwarePolicy policy = policy(tpm.policy());
            JsonObject good = attest(tpm.attester());
            String key = " -c " + SoftwareTpm.KEY;
            String quote = "tpm2_quote" + key + " -m message -s signature -q " + CHALLENGE.hex();

            // A restricted key signs any outside data that lacks the TPM's own first bytes.
            Files.write(tpm.folder().resolve("message"), flipped(bytes(good, "quote"), 0));
            tpm.run("tpm2_sign" + key + " -o signature message");
            assertRejected(policy, withFiles(good, tpm), "TPM_GENERATED_VALUE");

            tpm.run("tpm2_gettime" + key + " --attestation message -o signature -q " + CHALLENGE.hex());
            assertRejected(policy, withFiles(good, tpm), "0x8019, not TPM_ST_ATTEST_QUOTE");

            // The same digest as that of the good values, from registers that any program can fill.
            tpm.measure(16, "firmware");
            tpm.measure(23, "secure boot");
            good.put("pcrs", tpm.policy().object("tpm2").object("pcrs"));
            tpm.run(quote + " -l sha256:16,23");
            assertRejected(policy, withFiles(good, tpm), "covers PCRs 16 and 23, but");
            tpm.run(quote + " -l sha256:0,7+sha384:0");
            assertRejected(policy, withFiles(good, tpm), "2 PCR selections");
        }
    }

    private static JsonObject withFiles(JsonObject evidence, SoftwareTpm tpm) throws IOException {
        JsonObject half =
                with(evidence, "quote", Files.readAllBytes(tpm.folder().resolve("message")));
        return with(half, "signature", Files.readAllBytes(tpm.folder().resolve("signature")));
    }

    @Test
    void theScriptTakesPcrsInAnyOrderAndCertificatesSavedOnWindows() throws Exception {
        try (SoftwareTpm tpm = SoftwareTpm.start(folder)) {
            String pem = "subject=builder\n" + Files.readString(tpm.folder().resolve("ak.pem"));
            Path saved = Files.writeString(folder.resolve("my key's.pem"), pem.replace("\n", "\r\n"));
            JsonObject evidence = attest(tpm.attester(Map.of(
                    "LEDGER_TPM_PCRS", "23,10, 7,0,7,1,2,3,4,5,6,8,9", "LEDGER_TPM_CERTIFICATES", saved.toString())));

            assertThat(policy(tpm.policy()).check(evidence, CHALLENGE, ANCHORED).describe())
                    .contains(SoftwareTpm.ROOT);
            assertThat(evidence.object("pcrs").members()).hasSize(12);
        }
    }

    @Test
    void theScriptNamesTheSettingThatIsWrong() throws Exception {
        try (SoftwareTpm tpm = SoftwareTpm.start(folder)) {
            String der = tpm.folder().resolve("ak.der").toString();
            for (List<String> wrong : List.of(
                    List.of("LEDGER_TPM_KEY", "", "set LEDGER_TPM_KEY"),
                    List.of("LEDGER_TPM_KEY", "0x81010009", "made no quote with the key 0x81010009"),
                    List.of("LEDGER_TPM_KEY_AUTH", "wrong", "made no quote"),
                    List.of("LEDGER_TPM_PCRS", "0,7+sha1:0", "must list numbers from 0 to 23"),
                    List.of("LEDGER_TPM_PCRS", ",", "at least one PCR"),
                    List.of("LEDGER_TPM_CERTIFICATES", der + "x", "cannot read"),
                    List.of("LEDGER_TPM_CERTIFICATES", der, "does not hold whole certificates in PEM"))) {
                Path attester = tpm.attester(Map.of(wrong.get(0), wrong.get(1)));
                assertThatThrownBy(() -> attest(attester)).hasMessageContaining("failed with exit status 2");
                assertThat(notes).last().asString().contains(wrong.get(2));
            }
        }
    }
}
