package dev.ledgerwitness.client.internal.verify.hardware;

import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.ANCHORED;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.CHALLENGE;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.assertRejected;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.testing.SoftwareTpm;
import dev.ledgerwitness.client.testing.TestCa;
import dev.ledgerwitness.client.testing.TestEnclave;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HardwarePolicyTest {
    private static final String SHA_256 = "ab".repeat(32);

    @TempDir
    Path folder;

    /** A quote recorded from swtpm, a document from the model of an enclave, and a policy that both meet. */
    private static String recorded(String name) throws IOException {
        try (InputStream in = HardwarePolicyTest.class.getResourceAsStream("/hardware/" + name)) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }

    private static JsonObject json(String name) throws IOException {
        return Json.parse(recorded(name)).asObject();
    }

    private HardwarePolicy read(byte[] policy) throws IOException {
        return HardwarePolicy.read(Files.write(folder.resolve("policy.json"), policy));
    }

    private static void assertAcceptsBothMachines(HardwarePolicy policy) throws IOException {
        assertThat(policy.check(json("tpm2.json"), CHALLENGE, ANCHORED).describe())
                .contains(SoftwareTpm.ROOT);
        assertThat(policy.check(json("aws-nitro.json"), CHALLENGE, ANCHORED).describe())
                .contains(TestEnclave.ROOT);
    }

    @Test
    void thePolicyMayBeSavedOnWindowsWithValuesAsToolsPrintThem() throws Exception {
        assertAcceptsBothMachines(read(recorded("policy.json").getBytes(UTF_8)));
        String pcr = json("policy.json").object("tpm2").object("pcrs").string("7");
        String pasted = recorded("policy.json").replace(pcr, " 0x" + pcr.toUpperCase(Locale.ROOT));
        assertAcceptsBothMachines(read(pasted.replace("\n", "\r\n").getBytes(UTF_16)));
    }

    @Test
    void aRootMayBeAFileBesideThePolicyInPemOrDer() throws Exception {
        JsonObject policy = json("policy.json");
        String pem = policy.object("tpm2").list("roots", Json::asString).get(0);
        policy.object("tpm2").put("roots", Json.array(List.of("roots/tpm"), Json::of));
        Path file = Files.createDirectory(folder.resolve("roots")).resolve("tpm");
        String bundle = "# Ours\n" + TestCa.pem(TestCa.root("CN=other").certificate()) + pem.replace("\n", " \r\n  ");
        for (byte[] content : List.of(
                bundle.getBytes(UTF_8),
                pem.getBytes(UTF_16),
                TestCa.der(Certificates.fromPem(pem).get(0)))) {
            Files.write(file, content);
            assertAcceptsBothMachines(read(policy.canonical()));
        }
    }

    @Test
    void aRootThatIsCommentedOutIsNotTrusted() {
        X509Certificate kept = TestCa.root("CN=kept").certificate();
        String dropped = TestCa.pem(TestCa.root("CN=dropped").certificate());
        String text = "# " + dropped.replace("-----END", "# -----END").strip() + dropped
                + TestCa.pem(kept).strip() + Character.toString(0xFEFF) + TestCa.pem(kept)
                + dropped.replaceAll("(?m)^", "# ");

        assertThat(Certificates.fromPem(text)).containsExactly(kept, kept);
    }

    @Test
    void aRootOfOneTypeVouchesForNoOther() throws Exception {
        JsonObject policy = json("policy.json");
        Json tpmRoots = policy.object("tpm2").members().get("roots");
        policy.object("tpm2").put("roots", policy.object("aws-nitro").members().get("roots"));
        policy.object("aws-nitro").put("roots", tpmRoots);
        assertRejected(read(policy.canonical()), json("tpm2.json"), "which is not a root");
        assertRejected(read(policy.canonical()), json("aws-nitro.json"), "which is not a root");
    }

    /** Single quotes stand for double ones. */
    private void assertRefused(String policy, Code code, String reason) {
        assertThatThrownBy(() -> read(policy.replace('\'', '"').getBytes(UTF_8)))
                .isInstanceOfSatisfying(
                        LedgerException.class, e -> assertThat(e.code()).isEqualTo(code))
                .hasMessageStartingWith(folder.resolve("policy.json").toString())
                .hasMessageContaining(reason);
    }

    private void assertPcrsRefused(String type, String pcrs, String reason) throws IOException {
        Files.writeString(
                folder.resolve("ca.pem"), TestCa.pem(TestCa.root("CN=ca").certificate()));
        assertRefused("{'" + type + "':{'roots':['ca.pem'],'pcrs':{" + pcrs + "}}}", Code.MALFORMED, reason);
    }

    private void assertRootsRefused(String roots, Code code, String reason) {
        assertRefused("{'tpm2':{'roots':" + roots + ",'pcrs':{'7':'" + SHA_256 + "'}}}", code, reason);
    }

    @Test
    void aPolicyOfAnotherShapeIsRefused() {
        assertRefused("{}", Code.MALFORMED, "accepts no machine");
        assertRefused("[]", Code.MALFORMED, "expected an object");
        assertRefused("{'tpm':{}}", Code.MALFORMED, "tpm: unknown member; the types of evidence are");
        assertRefused("{'tpm2':{'pcr':{}}}", Code.MALFORMED, "tpm2: unknown member \"pcr\"");
        assertRefused("{'tpm2':{}}", Code.MALFORMED, "\"roots\" is missing");
        assertRefused(" ".repeat((1 << 20) + 1), Code.TOO_LARGE, "over the limit of 1 MiB");
        assertThatThrownBy(() -> HardwarePolicy.read(folder.resolve("absent.json")))
                .hasMessageEndingWith("absent.json: no such file or directory");
    }

    @Test
    void valuesThatWouldProveNothingAreRefused() throws Exception {
        assertPcrsRefused("tpm2", "", "tpm2: pcrs: give at least one PCR value");
        assertPcrsRefused("tpm2", "'PCR7':'" + SHA_256 + "'", "\"PCR7\" is not a PCR's number");
        assertPcrsRefused("tpm2", "'7':'" + "ab".repeat(20) + "'", "is not a SHA-256 value of 64 hex digits");
        assertPcrsRefused("aws-nitro", "'0':'" + SHA_256 + "'", "is not a SHA-384 value of 96 hex digits");
        assertPcrsRefused("aws-nitro", "'0':'" + "00".repeat(48) + "'", "only in a debug enclave");
    }

    private static JsonObject expecting(String type, String numbers, String value) {
        JsonObject pcrs = new JsonObject();
        List.of(numbers.split(" ")).forEach(number -> pcrs.put(number, value));
        return TestCa.root("CN=ca").policy(type, pcrs);
    }

    private static void assertRestsOnNothing(JsonObject policy, String reason) {
        assertThatThrownBy(() -> Rejections.policy(policy), policy.compact().replaceFirst(".*pcrs", ""))
                .isInstanceOf(FormatException.class)
                .hasMessageContaining(reason);
    }

    @ParameterizedTest
    @ValueSource(strings = {"16", "16 23", "8", "11 15", "18 19", "20 21 22", "24"})
    void aTpmPolicyMayNotRestOnPcrsThatSoftwareFills(String numbers) {
        assertRestsOnNothing(expecting("tpm2", numbers, SHA_256), "any software can have these values in PCR");
    }

    @Test
    void aTpmPolicyMayNotRestOnPcrsIntoWhichNothingWasMeasured() {
        String separatorOnly =
                Hash.sha256(new byte[32], Hash.sha256(new byte[4]).bytes()).hex();
        for (String blank : List.of("00".repeat(32), "ff".repeat(32), "00".repeat(31) + "03", separatorOnly)) {
            JsonObject policy = expecting("tpm2", "0 7 17", blank);
            JsonObject pcrs = policy.object("tpm2").object("pcrs").put("23", SHA_256);
            assertRestsOnNothing(policy, "any software can have these values in PCRs 0, 7, 17 and 23");

            for (String number : List.of("4", "17")) {
                policy.object("tpm2").put("pcrs", pcrs.without().put(number, SHA_256));
                assertThatCode(() -> Rejections.policy(policy)).doesNotThrowAnyException();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"1", "2", "3", "4", "1 3 4", "2 3", "5", "17"})
    void aNitroPolicyMustSayWhichImageRuns(String numbers) {
        assertRestsOnNothing(expecting("aws-nitro", numbers, "ab".repeat(48)), "another image can have these values");
    }

    @ParameterizedTest
    @ValueSource(strings = {"0", "1 2", "8"})
    void aNitroPolicyMayNameTheImageItsPartsOrItsSigner(String numbers) {
        assertThatCode(() -> Rejections.policy(expecting("aws-nitro", numbers, "ab".repeat(48))))
                .doesNotThrowAnyException();
        assertRestsOnNothing(expecting("aws-nitro", numbers, "00".repeat(48)), "nitro-cli build-enclave");
    }

    @Test
    void aRootThatCannotBeUsedIsRefused() throws Exception {
        X509Certificate leaf =
                TestCa.root("CN=ca").issue("CN=host", TestCa.ecKeys(256).getPublic(), draft -> {});
        Files.writeString(folder.resolve("leaf.pem"), TestCa.pem(leaf));
        Files.writeString(folder.resolve("cut.pem"), TestCa.pem(leaf).substring(0, 200));
        Files.writeString(folder.resolve("empty.pem"), "");
        assertRootsRefused("[]", Code.MALFORMED, "at least one root");
        assertRootsRefused("['']", Code.MALFORMED, "this one is empty");
        assertRootsRefused("['a\\u0000']", Code.MALFORMED, "neither a path nor a certificate");
        assertRootsRefused("['absent.pem']", Code.UNREADABLE, "absent.pem: no such file or directory");
        assertRootsRefused("['empty.pem']", Code.MALFORMED, "roots[0]: \"empty.pem\": it holds no certificate");
        assertRootsRefused("['cut.pem']", Code.MALFORMED, "cut short");
        assertRootsRefused("['leaf.pem']", Code.MALFORMED, "\"CN=host\" may not issue certificates");
    }
}
