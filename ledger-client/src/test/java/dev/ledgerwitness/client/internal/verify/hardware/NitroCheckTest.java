package dev.ledgerwitness.client.internal.verify.hardware;

import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.ANCHORED;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.CHALLENGE;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.OTHER_CHALLENGE;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.assertRejected;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.bytes;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.flipped;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.policy;
import static dev.ledgerwitness.client.internal.verify.hardware.Rejections.with;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.testing.TestCa;
import dev.ledgerwitness.client.testing.TestEnclave;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class NitroCheckTest {
    private static final Path RECORDED =
            Path.of(System.getProperty("project.root", "..")).resolve("../shared/vectors/nitro");
    private static final TestEnclave ENCLAVE = new TestEnclave();
    private static final HardwarePolicy POLICY = policy(ENCLAVE.policy());
    private static final JsonObject GOOD = ENCLAVE.attest(CHALLENGE, ANCHORED);

    private static JsonObject having(String field, Object value) {
        return ENCLAVE.attest(CHALLENGE, ANCHORED, fields -> fields.put(field, value));
    }

    private static JsonObject havingPcr(int number, byte[] value) {
        Map<Integer, byte[]> pcrs = TestEnclave.pcrs();
        pcrs.compute(number, (key, old) -> value);
        return having("pcrs", pcrs);
    }

    private static JsonObject document(String hex) {
        return TestEnclave.evidence(HexFormat.of().parseHex(hex));
    }

    @Test
    void aDocumentHoldsWithOrWithoutItsTag(@TempDir Path folder) throws Exception {
        HardwarePolicy policy = HardwarePolicy.read(ENCLAVE.writePolicy(folder.resolve("policy.json")));
        AttestedMachine machine = policy.check(GOOD, CHALLENGE, ANCHORED);

        assertThat(machine.describe())
                .isEqualTo("an AWS Nitro enclave whose certificate chains to CN=Test Nitro root,"
                        + " with PCRs 0 and 2 as the policy expects");
        assertThat(machine.toJson().string("module_id")).isEqualTo(TestEnclave.MODULE_ID);
        assertThat(machine.toJson().string("attested_at")).isEqualTo("2026-03-01T12:00:00.000Z");
        JsonObject tagged = document("d2" + HexFormat.of().formatHex(bytes(GOOD, "document")));
        assertThat(policy.check(tagged, CHALLENGE, ANCHORED).toJson()).isEqualTo(machine.toJson());
    }

    @Test
    void aSignedFieldThatWeDoNotKnowIsPassedOver() {
        JsonObject evidence = having("later", Map.of("user_data", OTHER_CHALLENGE.bytes()));
        assertThat(POLICY.check(evidence, CHALLENGE, ANCHORED).describe()).contains(TestEnclave.ROOT);
    }

    @Test
    void theChainIsJudgedAtTheDocumentsTimeWhichIsNotLongAfterTheAnchor() {
        for (Instant anchored : List.of(ANCHORED.plus(Duration.ofDays(400)), ANCHORED.minusSeconds(300))) {
            assertThat(POLICY.check(GOOD, CHALLENGE, anchored).describe()).contains(TestEnclave.ROOT);
        }
        assertRejected(() -> POLICY.check(GOOD, CHALLENGE, ANCHORED.minusMillis(300_001)), "over five minutes after");
        assertRejected(POLICY, having("timestamp", ANCHORED.minusSeconds(4).toEpochMilli()), "is valid from");
    }

    @Test
    void theUserDataIsTheChallenge() {
        assertRejected(POLICY, ENCLAVE.attest(OTHER_CHALLENGE, ANCHORED), "user_data is \"" + OTHER_CHALLENGE.hex());
        JsonObject asNonce =
                ENCLAVE.attest(CHALLENGE, ANCHORED, fields -> fields.put("nonce", fields.remove("user_data")));
        assertRejected(POLICY, asNonce, "user_data is empty");
    }

    @Test
    void anotherImageOrADebugEnclaveIsRejected() {
        assertRejected(POLICY, havingPcr(2, TestEnclave.pcrs().get(0)), "PCR 2 is 0101", "policy expects 0303");
        assertRejected(POLICY, havingPcr(2, null), "expects a value in PCR 2");
        JsonObject withoutPcr0 = ENCLAVE.policy();
        withoutPcr0
                .object("aws-nitro")
                .put("pcrs", new JsonObject().put("1", "02".repeat(48)).put("2", "03".repeat(48)));
        assertRejected(policy(withoutPcr0), havingPcr(0, new byte[48]), "debug enclave");
        assertRejected(policy(withoutPcr0), havingPcr(0, null), "debug enclave");
    }

    @Test
    void aRootInTheDocumentEarnsNoTrust() {
        assertRejected(POLICY, new TestEnclave().attest(CHALLENGE, ANCHORED), "do not chain to the trusted root");
        JsonObject other = TestCa.root("CN=other").policy("aws-nitro", new JsonObject().put("0", "01".repeat(48)));
        assertRejected(policy(other), GOOD, "\"CN=Test Nitro root\", which is not a root that the hardware policy");
    }

    @Test
    void aChangedDocumentIsRejected() {
        byte[] bytes = bytes(GOOD, "document");
        int challenge = new String(bytes, ISO_8859_1).indexOf(new String(CHALLENGE.bytes(), ISO_8859_1));
        assertRejected(POLICY, with(GOOD, "document", flipped(bytes, challenge)), "ES384 signature does not verify");
        byte[] zeros = bytes.clone();
        Arrays.fill(zeros, bytes.length - 96, bytes.length, (byte) 0);
        assertRejected(POLICY, with(GOOD, "document", zeros), "ES384 signature does not verify");
        for (int i = 0; i < bytes.length; i += i < 16 ? 1 : 23) {
            assertRejected(POLICY, with(GOOD, "document", flipped(bytes, i)), "");
            assertRejected(POLICY, with(GOOD, "document", Arrays.copyOf(bytes, i)), "malformed: document: it");
        }
    }

    @Test
    void aMalformedEnvelopeIsRejectedByName() {
        String good = HexFormat.of().formatHex(bytes(GOOD, "document"));
        assertRejected(POLICY, document(good + "00"), "trailing bytes");
        assertRejected(POLICY, document("85" + good.substring(2) + "00"), "more than four items");
        assertRejected(POLICY, document("8244a1013822a0"), "fewer than four items");
        assertRejected(POLICY, document("8443a10126" + good.substring(12)), "does not name ES384");
        assertRejected(POLICY, document("8444a1013822a0404100"), "an ES384 signature has 96 bytes, not 1");
        assertRejected(POLICY, document("8444a1013822a05a7fffffff"), "not valid CBOR");
        assertRejected(POLICY, document("8444a1013822a100" + "81".repeat(9000)), "not valid CBOR");
        assertRejected(POLICY, document("c482".repeat(8000)), "not valid CBOR");
        assertRejected(POLICY, document("00".repeat(18_000)), "over the limit of 17 KiB");
        assertRejected(POLICY, GOOD.without().put("pcrs", 1), "unknown member \"pcrs\"");
        byte[] twice = HexFormat.of().parseHex("a26161006161" + "00");
        List<Object> items = List.of(HexFormat.of().parseHex("a1013822"), Map.of(), twice, new byte[96]);
        assertRejected(POLICY, TestEnclave.evidence(TestEnclave.cbor(items)), "Duplicate field");
    }

    @Test
    void aMalformedFieldIsRejectedByName() {
        for (String field : List.of("module_id", "digest", "timestamp", "pcrs", "certificate", "cabundle")) {
            assertRejected(POLICY, having(field, null), "its " + field + " is missing");
            assertRejected(POLICY, having(field, field.equals("timestamp") ? "now" : 1), "its " + field + " is not");
        }
        assertRejected(POLICY, having("module_id", ""), "module_id is empty");
        assertRejected(POLICY, having("digest", "SHA256"), "digest is not SHA384");
        assertRejected(POLICY, having("timestamp", 0), "timestamp is out of range");
        assertRejected(POLICY, having("timestamp", Long.MAX_VALUE), "timestamp is out of range");
        assertRejected(POLICY, having("cabundle", List.of()), "cabundle is empty");
        assertRejected(POLICY, having("certificate", new byte[9]), "a certificate in the document: it is not");
        assertRejected(POLICY, having("user_data", CHALLENGE.hex()), "user_data is not a byte string");
        assertRejected(POLICY, havingPcr(32, new byte[48]), "\"32\" is not a PCR's number");
        assertRejected(POLICY, havingPcr(3, new byte[32]), "a PCR has 48 bytes, not 32");
    }

    private static byte[] recorded(String name) throws IOException {
        assumeTrue(Files.isDirectory(RECORDED), "needs ../shared/vectors/nitro");
        return Files.readAllBytes(RECORDED.resolve(name));
    }

    /** Trusts AWS's root, and expects the recorded production enclave's image. */
    private static HardwarePolicy aws() throws IOException {
        String pcr0 = HexFormat.of().formatHex(recorded("production.cose"), 0x68, 0x68 + 48);
        JsonObject entry = new JsonObject()
                .put("roots", Json.array(List.of(new String(recorded("root.pem"), UTF_8)), Json::of))
                .put("pcrs", new JsonObject().put("0", pcr0));
        return policy(new JsonObject().put("aws-nitro", entry));
    }

    /** It binds no pack, and the challenge is the last thing that is checked. */
    @Test
    void aRealProductionDocumentPassesEveryCheckButTheChallenge() throws Exception {
        byte[] real = recorded("production.cose");
        assertRejected(aws(), TestEnclave.evidence(real), "user_data is empty, not this pack's challenge");
        assertRejected(aws(), TestEnclave.evidence(flipped(real, real.length - 1)), "signature does not verify");
        assertRejected(POLICY, TestEnclave.evidence(real), "CN=aws.nitro-enclaves", "which is not a root");
    }

    @Test
    void aRealDebugDocumentIsRejected() throws Exception {
        assertRejected(aws(), TestEnclave.evidence(recorded("debug.cose")), "from a debug enclave");
    }
}
