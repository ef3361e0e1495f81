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

import dev.ledgerwitness.client.testing.TestCa;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Quotes from a model, so that each can have exactly one defect under a good signature. */
class TpmCheckTest {
    private static final String TLS_SERVER = "1.3.6.1.5.5.7.3.1";
    private static final KeyPair ROOT_KEYS = TestCa.ecKeys(384);
    private static final TestCa ROOT = TestCa.root("CN=Acme TPM root", ROOT_KEYS, draft -> {});
    private static final KeyPair EC = TestCa.ecKeys(256);
    private static final KeyPair RSA = TestCa.keys("RSA", 2048);
    private static final HardwarePolicy POLICY = trusting(ROOT);

    private static HardwarePolicy trusting(TestCa authority) {
        return policy(authority.policy("tpm2", new ModelQuote().pcrs));
    }

    private static X509Certificate certify(TestCa issuer, KeyPair keys, Consumer<TestCa.Draft> change) {
        return issuer.issue("CN=builder", keys.getPublic(), draft -> {
            draft.purposes = List.of(TestCa.ATTESTATION_KEY);
            change.accept(draft);
        });
    }

    private static JsonObject quote(Consumer<ModelQuote> change) throws GeneralSecurityException {
        return quote(EC, change);
    }

    private static JsonObject quote(KeyPair keys, Consumer<ModelQuote> change) throws GeneralSecurityException {
        ModelQuote quote = new ModelQuote();
        change.accept(quote);
        return quote.signedBy(keys.getPrivate(), List.of(certify(ROOT, keys, draft -> {})));
    }

    /** A good quote, with the key's certificate as given and the issuer's whole chain. */
    private static JsonObject under(TestCa issuer, Consumer<TestCa.Draft> change) throws GeneralSecurityException {
        List<X509Certificate> chain = new ArrayList<>(issuer.chain());
        chain.add(0, certify(issuer, EC, change));
        return new ModelQuote().signedBy(EC.getPrivate(), chain);
    }

    private static void assertHolds(HardwarePolicy policy, JsonObject evidence) {
        assertThat(policy.check(evidence, CHALLENGE, ANCHORED).describe())
                .isEqualTo("a TPM 2.0 whose attestation key chains to CN=Acme TPM root,"
                        + " with PCRs 0 and 7 as the policy expects");
    }

    @Test
    void theResultHasOnlyThePcrsThatThePolicyJudged() throws Exception {
        JsonObject expected = new JsonObject().put("7", ModelQuote.PCR_7);
        JsonObject evidence = quote(quote -> {});
        AttestedMachine machine = policy(ROOT.policy("tpm2", expected)).check(evidence, CHALLENGE, ANCHORED);

        assertThat(machine.describe()).endsWith("with PCR 7 as the policy expects");
        JsonObject json = machine.toJson();
        assertThat(json.members()).containsOnlyKeys("type", "certificate", "root", "pcrs");
        assertThat(json.string("type")).isEqualTo("tpm2");
        assertThat(json.object("pcrs")).isEqualTo(expected);
        assertThat(json.object("certificate").string("subject")).isEqualTo("CN=builder");
        assertThat(json.object("root").string("sha256"))
                .isEqualTo(Hash.sha256(ROOT.certificate().getEncoded()).hex());
    }

    @ParameterizedTest
    @ValueSource(ints = {256, 384, 512})
    void eachSchemeHoldsWithEachHashAndEitherSalt(int bits) throws Exception {
        assertHolds(POLICY, quote(EC, quote -> quote.hashBits = bits));
        for (int salt : List.of(-1, bits / 8, 256 - bits / 8 - 2)) {
            JsonObject evidence = quote(RSA, quote -> {
                quote.hashBits = bits;
                quote.saltBytes = salt;
            });
            assertHolds(POLICY, evidence);
            byte[] signature = bytes(evidence, "signature");
            assertRejected(POLICY, with(evidence, "signature", flipped(signature, 99)), "signature does not verify");
        }
    }

    @Test
    void onlyAStructureThatATpmMadeAsAQuoteHolds() throws Exception {
        assertRejected(POLICY, quote(quote -> quote.magic = "00544347"), "TPM_GENERATED_VALUE");
        assertRejected(POLICY, quote(quote -> quote.tag = "8017"), "0x8017, not TPM_ST_ATTEST_QUOTE");
        assertRejected(POLICY, quote(quote -> quote.trailer = "00"), "quote: it has trailing bytes");
    }

    @Test
    void theNonceIsTheWholeChallenge() throws Exception {
        assertRejected(POLICY, quote(quote -> quote.nonce = OTHER_CHALLENGE.bytes()), OTHER_CHALLENGE.hex(), "nonce");
        assertRejected(POLICY, quote(quote -> quote.nonce = new byte[0]), "nonce is empty");
        assertRejected(POLICY, quote(quote -> quote.nonce = Arrays.copyOf(quote.nonce, 33)), "not this pack's");
    }

    @Test
    void noValueMovesToAnotherRegisterOrBank() throws Exception {
        assertRejected(
                POLICY,
                quote(quote -> quote.selection = "00000001000b03000081"),
                "covers PCRs 16 and 23, but the evidence gives values for PCRs 0 and 7");
        assertRejected(
                POLICY, quote(quote -> quote.selection = "00000002000b03800000000b03010000"), "2 PCR selections");
        assertRejected(POLICY, quote(quote -> quote.selection = "00000000"), "0 PCR selections");
        assertRejected(POLICY, quote(quote -> quote.selection = "00000001000b00"), "covers no PCR");
        assertRejected(POLICY, quote(quote -> quote.selection = "00000001000403810000"), "PCR bank 0x0004");
        assertRejected(
                POLICY,
                quote(quote -> quote.quotedValues = ModelQuote.PCR_7 + ModelQuote.PCR_0),
                "not those that the TPM quoted");
        assertRejected(POLICY, quote(quote -> quote.pcrs.put("07", ModelQuote.PCR_7)), "\"07\" is not a PCR's number");
        assertRejected(
                POLICY,
                quote(quote -> quote.pcrs.put("0", "a0".repeat(31)).put("7", "a0" + ModelQuote.PCR_7)),
                "is not a SHA-256 value");
    }

    @Test
    void theOrderOfTheValuesInTheJsonDoesNotMatter() throws Exception {
        assertHolds(POLICY, quote(quote -> {
            quote.selection = "00000001000b03810400";
            quote.quotedValues += "cc".repeat(32);
            quote.pcrs = new JsonObject()
                    .put("10", "cc".repeat(32))
                    .put("7", ModelQuote.PCR_7)
                    .put("0", ModelQuote.PCR_0);
        }));
    }

    @Test
    void everyPcrThatThePolicyExpectsIsQuotedWithThatValue() throws Exception {
        JsonObject evidence = quote(quote -> {});
        assertRejected(
                policy(ROOT.policy("tpm2", new ModelQuote().pcrs.put("4", "00".repeat(32)))),
                evidence,
                "expects a value in PCR 4, but the evidence covers only PCRs 0 and 7");
        assertRejected(
                policy(ROOT.policy("tpm2", new ModelQuote().pcrs.put("7", ModelQuote.PCR_0))),
                evidence,
                "PCR 7 is " + ModelQuote.PCR_7 + ", but the hardware policy expects " + ModelQuote.PCR_0);
    }

    @Test
    void weakOrForeignSignaturesAreRejected() throws Exception {
        assertRejected(POLICY, quote(RSA, quote -> quote.hashBits = 1), "its hash is SHA-1");
        assertRejected(POLICY, quote(TestCa.keys("RSA", 1024), quote -> {}), "has a weak key");
        JsonObject good = quote(quote -> {});
        Map<String, String> signatures = Map.of(
                "0018000b000100000100",
                "does not verify",
                "0018000b00000000",
                "does not verify",
                "0018000b0021" + "ff".repeat(33) + "000101",
                "does not verify",
                "0014000b000101",
                "does not verify",
                "0005000b",
                "scheme 0x0005 is not",
                "0018000b00010100010100",
                "trailing bytes");
        signatures.forEach((hex, reason) ->
                assertRejected(POLICY, with(good, "signature", HexFormat.of().parseHex(hex)), reason));
        byte[] byAnother = bytes(quote(TestCa.ecKeys(256), quote -> {}), "signature");
        assertRejected(POLICY, with(good, "signature", byAnother), "does not verify with the key of", "CN=builder");
    }

    @Test
    void onlyAnAttestationKeysCertificateCounts() throws Exception {
        assertRejected(POLICY, under(ROOT, draft -> draft.purposes = List.of()), "lacks the extended key usage");
        assertRejected(POLICY, under(ROOT, draft -> draft.purposes = List.of(TLS_SERVER)), "not an attestation key's");
        assertRejected(POLICY, under(ROOT, draft -> draft.purposes = List.of("2.5.29.37.0")), "not an attestation");
        assertRejected(POLICY, under(ROOT, draft -> draft.usage = KeyUsage.keyEncipherment), "forbids signing");
        assertRejected(POLICY, under(ROOT, draft -> draft.constraints = new BasicConstraints(true)), "an authority's");
        TestCa web = ROOT.intermediate("CN=web", draft -> draft.purposes = List.of(TLS_SERVER));
        assertRejected(POLICY, under(web, draft -> {}), "\"CN=web\" may not vouch for attestation keys");

        TestCa fleet = ROOT.intermediate("CN=fleet", draft -> draft.purposes = List.of(TestCa.ATTESTATION_KEY));
        assertHolds(POLICY, under(fleet, draft -> draft.subject = ""));
    }

    @Test
    void theChainLeadsToATrustedRoot() throws Exception {
        assertRejected(POLICY, under(TestCa.root("CN=\u001b[2Jother"), draft -> {}), "other\", which is not a root");
        assertRejected(POLICY, under(TestCa.root("CN=Acme TPM root"), draft -> {}), "do not chain to the trusted root");
        TestCa notAnAuthority = ROOT.intermediate("CN=host", draft -> draft.constraints = new BasicConstraints(false));
        assertRejected(POLICY, under(notAnAuthority, draft -> {}), "do not chain", "not a CA");

        TestCa shallow = TestCa.root("CN=shallow", ROOT_KEYS, draft -> draft.constraints = new BasicConstraints(0));
        assertRejected(
                trusting(shallow), under(shallow.intermediate("CN=deep", draft -> {}), draft -> {}), "is longer than");
    }

    @Test
    void aRootVouchesOnlyForTheNamesThatItIsLimitedTo() throws Exception {
        TestCa limited = TestCa.root("CN=Acme TPM root", ROOT_KEYS, draft -> draft.permittedNames = List.of("O=Acme"));
        HardwarePolicy policy = trusting(limited);

        assertHolds(policy, under(limited, draft -> draft.subject = "CN=builder,O=Acme"));
        assertRejected(policy, under(limited, draft -> draft.subject = "CN=builder,O=Other"), "name constraints");
        assertRejected(
                policy,
                under(limited.intermediate("O=Other", draft -> {}), draft -> draft.subject = "CN=builder,O=Acme"),
                "\"O=Other\" is outside the name constraints");
    }

    @Test
    void noCertificateBelowTheRootIsSignedWithSha1() throws Exception {
        assertRejected(
                POLICY, under(ROOT, draft -> draft.algorithm = "SHA1withECDSA"), "signed with \"SHA1withECDSA\"");
        TestCa rsa = TestCa.root("CN=Acme TPM root", RSA, draft -> draft.algorithm = "SHA1withRSA");
        assertHolds(trusting(rsa), under(rsa, draft -> draft.algorithm = "SHA256withRSA"));
        assertHolds(trusting(rsa), under(rsa, draft -> draft.algorithm = "SHA256withRSAandMGF1"));
        assertRejected(trusting(rsa), under(rsa, draft -> draft.algorithm = "SHA1withRSAandMGF1"), "with \"SHA-1\"");
    }

    @Test
    void certificatesAreJudgedAtTheAnchorsTime() throws Exception {
        Instant then = Instant.parse("2010-01-01T00:00:00Z");
        JsonObject old = under(ROOT, draft -> draft.until = then);
        assertThat(POLICY.check(old, CHALLENGE, then).describe()).contains("Acme");
        assertRejected(POLICY, old, "to 2010-01-01T00:00:00Z, not at 2026-03-01T12:00:00Z");
        assertRejected(POLICY, under(ROOT, draft -> draft.from = ANCHORED.plusSeconds(1)), "valid from 2026-03-01");

        TestCa expired = TestCa.root("CN=Acme TPM root", ROOT_KEYS, draft -> draft.until = then);
        assertRejected(trusting(expired), quote(quote -> {}), "\"CN=Acme TPM root\" is valid from");
        JsonObject renewed = expired.policy("tpm2", new ModelQuote().pcrs);
        String both = TestCa.pem(expired.certificate()) + TestCa.pem(ROOT.certificate());
        renewed.object("tpm2").put("roots", Json.array(List.of(both), Json::of));
        assertHolds(policy(renewed), quote(quote -> {}));
    }

    @Test
    void malformedEvidenceIsRejectedByName() throws Exception {
        JsonObject good = quote(quote -> {});
        for (String member : good.members().keySet()) {
            assertRejected(POLICY, good.without(member), "\"" + member + "\" is missing");
            assertRejected(POLICY, good.without().put(member, 1), member + ": expected");
        }
        assertRejected(POLICY, good.without().put("log", ""), "unknown member \"log\"");
        assertRejected(POLICY, good.without().put("type", "sgx\n"), "which this release does not know");
        assertRejected(POLICY, good.without().put("type", "aws-nitro"), "which the hardware policy does not list");
        assertRejected(POLICY, good.without().put("quote", "!"), "quote: \"!\" is not base64");
        assertRejected(POLICY, with(good, "quote", new byte[2049]), "over the limit of 2 KiB");

        byte[] der = TestCa.der(certify(ROOT, EC, draft -> {}));
        assertRejected(POLICY, withCertificates(good, List.of()), "from 1 to 8 certificates, not 0");
        assertRejected(POLICY, withCertificates(good, Collections.nCopies(9, der)), "certificates, not 9");
        assertRejected(POLICY, withCertificates(good, List.of(Arrays.copyOf(der, 99))), "certificates[0]: it is not");
        assertRejected(POLICY, withCertificates(good, List.of(Arrays.copyOf(der, der.length + 1))), "bytes besides");
    }

    private static JsonObject withCertificates(JsonObject evidence, List<byte[]> certificates) {
        return evidence.without().put("certificates", Json.array(certificates, der -> Json.of(Encodings.base64(der))));
    }

    @ParameterizedTest
    @ValueSource(strings = {"quote", "signature"})
    void everyByteCounts(String member) throws Exception {
        JsonObject good = quote(quote -> {});
        byte[] bytes = bytes(good, member);
        for (int i = 0; i < bytes.length; i++) {
            assertRejected(POLICY, with(good, member, Arrays.copyOf(bytes, i)), member + ": it is cut short");
            assertRejected(POLICY, with(good, member, flipped(bytes, i)), "");
        }
    }
}
