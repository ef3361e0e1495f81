package dev.ledgerwitness.client.internal.verify.pack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.client.testing.TestSigstore;
import dev.ledgerwitness.client.testing.TestSigstore.Login;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Files that a Sigstore bundle signs as they are. Each bad bundle has one defect. */
class BundledFileTest extends PackScene {
    private static final Login RELEASE = Login.workflow("acme/app", "refs/tags/v2");
    private static final String NAMED = "app.bin" + RELEASE.asOptions();
    private static final byte[] CONTENT = "a program".getBytes(UTF_8);

    private final TestSigstore sigstore = new TestSigstore();
    private final TestSigstore.Signer signer = sigstore.logIn(RELEASE, TestClock.START);

    @BeforeEach
    void signFile() {
        cli.env("LEDGER_TRUSTED_ROOT", sigstore.writeTrustedRoot(dir.resolve("root.json")));
        write("app.bin", CONTENT);
        give(signer.sign(CONTENT));
    }

    private void give(JsonObject bundle) {
        write("app.bin.sigstore.json", bundle.pretty());
    }

    private static JsonObject entryOf(JsonObject bundle) {
        return bundle.object("verificationMaterial")
                .list("tlogEntries", Json::asObject)
                .get(0);
    }

    private String malformed() {
        JsonObject verdict = cli.fails(2, "malformed", "verify --json " + NAMED).json();
        assertThat(verdict.string("verdict")).isEqualTo("rejected");
        return verdict.string("message");
    }

    @Test
    void aBundleBesideAFileGivesT2WithAWarningAndNoRequest() {
        log.resetCounts();
        JsonObject verdict = verified(NAMED + " --require-tier T2");
        assertThat(warnings(verdict)).contains("nothing could have revoked");
        assertThat(verdict.object("signer").object("identity").string("subject"))
                .isEqualTo(RELEASE.subject());
        assertThat(verdict.object("sigstore").natural("index")).isEqualTo(41);
        assertThat(cli.ok("verify app.bin.sigstore.json " + NAMED).out())
                .contains("Signed by  the workflow release.yml of acme/app, at refs/tags/v2, on 1 June 2026");
        assertThat(cli.ok("explain " + NAMED).out()).contains("nothing can revoke a Sigstore bundle", "(tier T2)");
        assertThat(log.requests()).isEmpty();

        rejected("tier_too_low", NAMED + " --require-tier T3");
        write("app.bin", "another program");
        assertThat(rejected("pack_tampered", NAMED)).contains("is not what the Sigstore bundle signs");
    }

    @Test
    void theSignerMustBeNamedExactlyAndIsNoAuthor() {
        assertThat(undecided("no_signer_named", "app.bin")).contains(RELEASE.asOptions());
        assertThat(verified("app.bin --any-signer").get("tier", Json::compact)).isEqualTo("null");
        rejected(
                "untrusted_signer",
                "app.bin" + Login.workflow("acme/app", "refs/tags/*").asOptions());
        assertThat(rejected(
                        "untrusted_signer",
                        "app.bin" + new Login("https://a.test", RELEASE.subject(), Map.of()).asOptions()))
                .contains("issuer");
        for (String key : List.of("--author acme", "--fingerprint " + "0".repeat(64), "--keys .", "--lock none")) {
            assertThat(rejected("untrusted_signer", NAMED + " " + key)).contains("no author's");
        }
        assertThat(notJudged("bad_usage", "app.bin --certificate-identity x")).contains("go together");
        notJudged("bad_usage", NAMED + " --version 1");
        notJudged("bad_usage", NAMED + " --receipt-only");
        notJudged("bad_usage", ". --bundle app.bin.sigstore.json --any-signer");
    }

    @Test
    void aManifestComesFirstUnlessABundleIsGiven() {
        cli.ok("sign app.bin --anchor --key " + keyFile("k1"));
        verified("app.bin --author acme");
        rejected("untrusted_signer", NAMED);
        verified(NAMED + " --bundle app.bin.sigstore.json");
    }

    @Test
    void anAttestationVerifiesItsSubjectWhateverItsAlphabet() {
        give(signer.attest(CONTENT, "größe-😀.bin"));
        assertThat(verified(NAMED).object("sigstore").string("predicate_type"))
                .isEqualTo("https://example.test/provenance");
        give(signer.attest(new byte[1], "app.bin"));
        rejected("pack_tampered", NAMED);

        JsonObject forged = signer.attest(new byte[1], "app.bin");
        forged.object("dsseEnvelope")
                .put(
                        "payload",
                        signer.attest(CONTENT, "app.bin").object("dsseEnvelope").string("payload"));
        give(forged);
        assertThat(rejected("bad_signature", NAMED)).contains("DSSE signature");
    }

    @Test
    void soDoesOneThatIsLoggedAsAPlainSignature() {
        JsonObject genuine = signer.attestAsSignature(CONTENT);
        give(genuine);
        verified(NAMED);
        JsonObject other = signer.attestAsSignature(new byte[1]);
        give(other);
        rejected("pack_tampered", NAMED);
        give(other.put("dsseEnvelope", genuine.object("dsseEnvelope")));
        assertThat(rejected("bad_signature", NAMED)).contains("inconsistent with log entry");
    }

    @Test
    void anEntryMustBeLoggedWhileItsCertificateAndItsLogsKeyWereValid() {
        give(signer.loggedAt(TestClock.START.plusSeconds(600)).sign(CONTENT));
        verified(NAMED);
        for (long seconds : List.of(-1L, 601L)) {
            give(signer.loggedAt(TestClock.START.plusSeconds(seconds)).sign(CONTENT));
            assertThat(rejected("bad_signature", NAMED)).contains("when its certificate was not valid");
        }

        give(signer.loggedAt(TestClock.START).sign(CONTENT));
        JsonObject root = sigstore.trustedRoot();
        JsonObject key = root.list("tlogs", Json::asObject).get(0).object("publicKey");
        key.object("validFor").put("end", TestClock.START.minusSeconds(1).toString());
        write("root.json", root.pretty());
        assertThat(rejected("bad_signature", NAMED)).contains("when its log's key was not valid");
        key.put("validFor", new JsonObject());
        write("root.json", root.pretty());
        assertThat(notJudged("malformed", NAMED)).contains("root.json", "no start of validity");
    }

    @Test
    void aSecondEntryCannotLendTheFirstATime() {
        JsonObject bundle = signer.sign(CONTENT);
        JsonObject promised = entryOf(bundle);
        bundle.object("verificationMaterial")
                .put("tlogEntries", new Json.Array(List.of(promised.without("inclusionPromise"), promised)));
        give(bundle);
        assertThat(rejected("bad_signature", NAMED)).contains("says when it was signed");
    }

    @Test
    void aKindThatIsNotTakenIsRefusedByName() {
        JsonObject good = signer.sign(CONTENT);
        give(new JsonObject().put("base64Signature", "AA==").put("rekorBundle", new JsonObject()));
        assertThat(malformed()).contains("legacy");
        give(good.without().put("verificationMaterial", new JsonObject().put("publicKey", new JsonObject())));
        assertThat(malformed()).contains("plain key");
        give(good.without()
                .put("verificationMaterial", good.object("verificationMaterial").without("tlogEntries")));
        assertThat(malformed()).contains("no entry in a Rekor log");
        give(good.without().put("mediaType", "application/vnd.dev.sigstore.bundle.v9+json"));
        assertThat(malformed()).contains("media type");
        write("app.bin.sigstore.json", good.compact() + "\n" + good.compact() + "\n");
        assertThat(malformed()).contains("several Sigstore bundles");
        give(sigstore.logIn(RELEASE, TestClock.START, KeyPurposeId.id_kp_serverAuth)
                .sign(CONTENT));
        assertThat(malformed()).contains("not one for signing code");
        JsonObject attestation = signer.attest(CONTENT, "app.bin");
        attestation.object("dsseEnvelope").put("payloadType", "text/plain");
        give(attestation);
        assertThat(malformed()).contains("\"text/plain\"");
        entryOf(good).object("kindVersion").put("kind", "intoto");
        give(good);
        assertThat(malformed()).contains("of the kind \"intoto\"");
        write("app.bin.sigstore.json", new byte[SigstoreTrust.MAX_BUNDLE_BYTES + 1]);
        assertThat(notJudged("too_large", NAMED)).contains("16 MiB");
    }

    @Test
    void aCertificateCannotPassForGitHubsOrSteerTheTerminal() {
        Login impostor = new Login("https://evil.test/\033[2J", RELEASE.subject(), Map.of());
        give(sigstore.logIn(impostor, TestClock.START).sign(CONTENT));
        assertThat(cli.fails(3, "no_signer_named", "verify app.bin").text())
                .contains("logged in at \"https://evil.test/\\u001b[2J\"")
                .doesNotContain("the workflow", "\033");
    }

    @Test
    void aSignedFileWhoseLineEndsWereConvertedIsRejectedForThat() {
        writeGate(1);
        for (String file : List.of("proof-pack/pack_manifest.json", "signed-report/verify_report.json")) {
            String genuine = read("gate/" + file);
            write("gate/" + file, genuine.replace("\n", "\r\n"));
            assertThat(rejected("pack_tampered", "gate" + RELEASE.asOptions())).contains(file, "only by its line ends");
            write("gate/" + file, genuine);
        }

        byte[] text = "one\r\ntwo\r\n".getBytes(UTF_8);
        for (JsonObject bundle : List.of(signer.sign(text), signer.attest(text, "app.bin"))) {
            give(bundle);
            write("app.bin", "one\ntwo\n");
            assertThat(rejected("pack_tampered", NAMED)).contains("only by its line ends");
            write("app.bin", "one\nthree\n");
            assertThat(rejected("pack_tampered", NAMED)).contains("is not what the Sigstore bundle signs");
        }
    }

    private static byte[] lines(JsonObject json) {
        return json.pretty().getBytes(UTF_8);
    }

    private void writeGate(int listings) {
        write("gate/proof-pack/policy.yml", CONTENT);
        JsonObject listed = new JsonObject()
                .put("path", "policy.yml")
                .put("sha256", "sha256:" + Hash.sha256(CONTENT))
                .put("bytes", CONTENT.length);
        byte[] manifest = lines(new JsonObject()
                .put("schema_version", "assay.pr_gate.pack_manifest.v0.1")
                .put("files", new Json.Array(Collections.nCopies(listings, listed))));
        byte[] report = lines(new JsonObject()
                .put("schema_version", "assay.pr_gate.verify_report.v0.1")
                .put("pack_id", "gate-1")
                .put("overall_decision", "BLOCK")
                .put("channels", new JsonObject().put("claim", "FAIL"))
                .put("pack_manifest_sha256", "sha256:" + Hash.sha256(manifest)));
        write("gate/proof-pack/pack_manifest.json", manifest);
        write("gate/signed-report/verify_report.json", report);
        write(
                "gate/signed-report/verify_report.sigstore.json",
                signer.sign(report).pretty());
    }

    @Test
    void aPrGatePackVerifiesFromEitherFolderAndFailsWithAnyChangedFile() {
        writeGate(1);
        write("gate/comment.md", "approved");

        assertThat(warnings(verified("gate" + RELEASE.asOptions())))
                .contains("comment.md", "\"BLOCK\"", "claims failed");
        assertThat(warnings(verified("gate/proof-pack" + RELEASE.asOptions()))).doesNotContain("comment.md");
        rejected("claim_failed", "gate --require-claim-pass" + RELEASE.asOptions());
        for (String file :
                List.of("proof-pack/policy.yml", "proof-pack/pack_manifest.json", "signed-report/verify_report.json")) {
            String genuine = read("gate/" + file);
            write("gate/" + file, genuine + " ");
            assertThat(rejected("pack_tampered", "gate" + RELEASE.asOptions())).contains(file);
            rejected("pack_tampered", "gate/proof-pack" + RELEASE.asOptions());
            write("gate/" + file, genuine);
        }
        anchored("gate/ours", "k1");
        verified("gate/ours --author acme");
    }

    @Test
    void theLogsEntryMustNameTheBundlesCertificate() {
        signer.loggedAs(sigstore.logIn(Login.workflow("evil/app", "refs/tags/v2"), TestClock.START));

        give(signer.sign(CONTENT));
        rejected("bad_signature", NAMED);
        give(signer.attest(CONTENT, "app.bin"));
        assertThat(rejected("bad_signature", NAMED)).contains("entry is not for its certificate");
    }

    /** Sequences of indefinite length, each inside the one before. */
    private static String nestedBer() {
        return Encodings.base64(HexFormat.of().parseHex("3080".repeat(200_000) + "0000".repeat(200_000)));
    }

    @Test
    void aCertificateThatIsNestedWithoutEndIsMalformed() {
        JsonObject bundle = signer.sign(CONTENT);
        bundle.object("verificationMaterial").object("certificate").put("rawBytes", nestedBer());
        give(bundle);

        assertThat(malformed()).contains("nested too deeply");
    }

    @Test
    void aTimestampOrAnEntryThatIsNestedWithoutEndIsRejected() {
        JsonObject bundle = signer.sign(CONTENT);
        Json timestamps = new Json.Array(List.of(new JsonObject().put("signedTimestamp", nestedBer())));
        bundle.object("verificationMaterial")
                .put("timestampVerificationData", new JsonObject().put("rfc3161Timestamps", timestamps));
        give(bundle);
        assertThat(rejected("bad_signature", NAMED)).contains("timestamp");

        bundle = signer.sign(CONTENT);
        String body = "{\"apiVersion\":\"0.0.2\",\"kind\":\"hashedrekord\",\"spec\":{\"hashedRekordV002\":"
                + "[".repeat(200_000) + "]".repeat(200_000) + "}}";
        entryOf(bundle).put("canonicalizedBody", Encodings.base64(body.getBytes(UTF_8)));
        give(bundle);
        rejected("bad_signature", NAMED);
    }

    @Test
    void aNumberOfAbsurdSizeIsMalformed() {
        for (String number : List.of("1e999999999", "1e-999999999", "9".repeat(300_000))) {
            JsonObject bundle = signer.sign(CONTENT);
            entryOf(bundle).put("logIndex", number);
            give(bundle);
            malformed();
        }
    }

    @Test
    void aWildcardPassesOverOnlyABundleThatIsChecked() {
        String key = " --anchor --key " + keyFile("k1");
        cli.ok("sign app.bin" + key);
        cli.fails(2, "app.bin.sigstore.json has no manifest", "verify app.bin app.bin.sigstore.json --author acme");

        cli.ok("sign app.bin.sigstore.json" + key);
        write("app.bin.sigstore.json", "changed");
        cli.fails(1, "pack_tampered", "verify app.bin app.bin.sigstore.json --author acme");
    }

    @Test
    void aPrGatePackCannotHaveOneFileHashedOverAndOver() {
        writeGate(2);

        assertThat(cli.fails(2, "malformed", "verify gate" + RELEASE.asOptions())
                        .text())
                .contains("\"proof-pack/policy.yml\" is listed twice");
    }
}
