package dev.ledgerwitness.client.internal.verify.pack;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.LedgerClient;
import dev.ledgerwitness.client.Tier;
import dev.ledgerwitness.client.Verification;
import dev.ledgerwitness.client.VerifyOptions;
import dev.ledgerwitness.client.internal.base.keyfiles.Tool;
import dev.ledgerwitness.client.testing.FakeCosign;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestSigstore;
import dev.ledgerwitness.client.testing.TestSigstore.Login;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.pack.SigningCertificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Delegating, signing with no key, and verifying, through the commands. The log here does not check bundles. */
class KeylessPackTest extends PackScene {
    private static final String AS_OWNER = " --author acme --master-key acme-master.key";
    private static final String DELEGATE = "registry delegate" + AS_OWNER + " --github acme/app --workflow release.yml";
    private static final Login RELEASE = Login.workflow("acme/app", "refs/tags/v2");

    private final TestSigstore sigstore = new TestSigstore();
    private FakeCosign cosign;

    @BeforeEach
    void delegate() {
        cosign = new FakeCosign(dir.resolve("bin"));
        cli.env("PATH", cosign.path()).env("LEDGER_TRUSTED_ROOT", sigstore.writeTrustedRoot(dir.resolve("root.json")));
        keyFile("acme-master");
        cli.ok(DELEGATE + " --kid release --owner-id 1234");
        logIn(RELEASE);
    }

    @AfterEach
    void stop() {
        Optional.ofNullable(cosign).ifPresent(FakeCosign::close);
    }

    private void logIn(Login login) {
        cosign.signWith(message ->
                TestSigstore.bytes(sigstore.logIn(login, clock.instant()).sign(message)));
    }

    private String signing(String pack) {
        clock.advance(Duration.ofMinutes(2));
        write(pack + "/data.txt", pack);
        return "sign " + pack + " --keyless --author acme";
    }

    private void rewrite(String pack, UnaryOperator<JsonObject> change) {
        String file = pack + "/pack_manifest.json";
        write(file, change.apply(Json.parse(read(file)).asObject()).pretty());
    }

    private byte[] signedBytes(String pack) {
        return Json.parse(read(pack + "/pack_manifest.json"))
                .asObject()
                .without("signature", "pack_root_sha256")
                .canonical();
    }

    private void giveBundle(String pack, JsonObject bundle) {
        rewrite(pack, manifest -> manifest.put("signature", Encodings.base64(TestSigstore.bytes(bundle))));
    }

    @Test
    void aWorkflowSignsWithNoKeyAndItsVerifiersNameOnlyTheAuthor() {
        String words = "the workflow release.yml of acme/app, at refs/tags/v2, on 1 June 2026";
        assertThat(cli.ok(signing("dist") + " --version 2 --anchor").out()).contains("as " + words);

        JsonObject verdict = verified("dist --author acme --require-tier T2");
        assertThat(verdict.object("signer").string("kid")).isEqualTo("release");
        assertThat(verdict.object("signer").object("identity").without("certified_at"))
                .isEqualTo(new JsonObject()
                        .put("issuer", TestSigstore.ISSUER)
                        .put("subject", RELEASE.subject())
                        .put("repository", "https://github.com/acme/app")
                        .put("commit", "c0ffee")
                        .put("run", "https://github.com/acme/app/actions/runs/9"));
        assertThat(cli.ok("verify dist --author acme").out()).contains("Signed by  " + words + ", for author 7 (acme)");
        assertThat(cli.ok("explain dist --author acme").out()).contains("Sigstore certified that key for " + words);
        verified("dist" + RELEASE.asOptions());
        assertThat(rejected(
                        "untrusted_signer",
                        "dist" + Login.workflow("acme/app", "refs/tags/v3").asOptions()))
                .contains("refs/tags/v2\", not ");
        assertThat(rejected("untrusted_signer", "dist --keys keys")).contains("keyless");
        write("dist/data.txt", "changed");
        rejected("pack_tampered", "dist --author acme");
    }

    @Test
    void theLibraryGivesTheCertificate() {
        cli.ok(signing("dist") + " --anchor");
        try (LedgerClient client = LedgerClient.builder(log.policy(), dir.resolve("replica"))
                .clock(clock)
                .build()) {
            VerifyOptions options = VerifyOptions.create().author("acme");
            assertThat(client.verify(dir.resolve("dist"), options).code()).contains(Code.TRUSTED_ROOT_NEEDED);
            Verification result = client.verify(dir.resolve("dist"), options.trustedRoot(dir.resolve("root.json")));
            assertThat(result.tier()).contains(Tier.T2);
            assertThat(result.certificate().flatMap(SigningCertificate::commit)).contains("c0ffee");
        }
    }

    @Test
    void theAnchorCoversTheSignedBytesAndTheCertificateAndNoMoreOfTheBundle() throws Exception {
        TestSigstore.Signer signer = sigstore.logIn(RELEASE, clock.instant());
        cosign.signWith(message -> TestSigstore.bytes(signer.sign(message)));
        cli.ok(signing("dist") + " --anchor");
        Anchor first = anchorOf("dist");

        JsonObject again = signer.sign(signedBytes("dist"));
        byte[] der =
                again.object("verificationMaterial").object("certificate").string("rawBytes", Encodings::fromBase64);
        byte[] tbs = org.bouncycastle.asn1.x509.Certificate.getInstance(der)
                .getTBSCertificate()
                .getEncoded();
        assertThat(first.manifest()).isEqualTo(Hash.sha256(signedBytes("dist"), tbs));
        giveBundle("dist", again);
        verified("dist --author acme");

        giveBundle("dist", sigstore.logIn(RELEASE, clock.instant()).sign(signedBytes("dist")));
        rejected("bad_proof", "dist --author acme");
    }

    @Test
    void aBundleMustBeAMessageSignatureOfThisManifestByTheIdentityFromATrustedSigstore() {
        cli.ok(signing("dist"));
        String arguments = "dist --author acme --allow-unanchored";
        byte[] signed = signedBytes("dist");
        Instant now = clock.instant();
        verified(arguments);

        giveBundle(
                "dist",
                sigstore.logIn(Login.workflow("evil/app", "refs/tags/v2"), now).sign(signed));
        assertThat(rejected("bad_signature", arguments)).contains("its subject is \"https://github.com/evil/app/");
        giveBundle(
                "dist",
                sigstore.logIn(Login.workflow("acme/app", "refs/tags/v2", "evil/caller"), now)
                        .sign(signed));
        assertThat(rejected("bad_signature", arguments)).contains("its source repository is");
        giveBundle(
                "dist",
                sigstore.logIn(new Login("https://evil.test", RELEASE.subject(), RELEASE.extensions()), now)
                        .sign(signed));
        assertThat(rejected("bad_signature", arguments)).contains("its issuer is");
        giveBundle("dist", new TestSigstore().logIn(RELEASE, now).sign(signed));
        assertThat(rejected("bad_signature", arguments)).contains("not in the trusted root");
        giveBundle("dist", sigstore.logIn(RELEASE, now).sign(new byte[1]));
        assertThat(rejected("bad_signature", arguments)).contains("does not sign this manifest");
        giveBundle("dist", sigstore.logIn(RELEASE, now).attest(signed, "manifest"));
        assertThat(cli.fails(2, "malformed", "verify " + arguments).text()).contains("needs a message signature");
        giveBundle("dist", sigstore.logIn(RELEASE, now).sign(signed).put("padding", "x".repeat(64 << 10)));
        assertThat(notJudged("too_large", arguments)).contains("bundle is over the limit of 64 KiB");
    }

    @Test
    void aKeylessPackMustStateItsIdentitysAuthor() {
        cli.ok(signing("dist"));
        rewrite(
                "dist",
                manifest -> manifest.put(
                        "attestation", manifest.object("attestation").without("author")));
        giveBundle("dist", sigstore.logIn(RELEASE, clock.instant()).sign(signedBytes("dist")));
        assertThat(cli.fails(2, "malformed", "verify dist --any-signer").text())
                .contains("states its identity's author, 7");
    }

    @Test
    void withNoTrustedRootAVerifierIsUndecidedAndASignerNeedsNone() {
        TestCli job = user("job").env("PATH", cosign.path());
        job.ok(signing("dist"));
        job.ok(signing("dist"));
        job.ok("anchor dist");
        assertThat(verdict(job, "dist --author acme", "undecided", "trusted_root_needed")
                        .string("message"))
                .contains("cosign initialize", "--trusted-root");

        assertThat(job.ok("init --trusted-root root.json").out()).contains("trusted_root.json");
        verdict(job, "dist --author acme", "verified", null);
        new TestSigstore().writeTrustedRoot(dir.resolve("other.json"));
        verdict(job, "dist --author acme --trusted-root other.json", "rejected", "bad_signature");
        write("bad.json", "{}");
        assertThat(job.fails(2, "malformed", "init --trusted-root bad.json").err())
                .contains("bad.json", "tlogs");
        assertThat(notJudged("malformed", "dist --author acme --trusted-root bad.json"))
                .contains("bad.json");
        verdict(job, "dist --author acme", "verified", null);
    }

    @Test
    void aRevocationSplitsThePacksAndAKeptBundleFailsAfterANewDelegation() {
        cli.ok(signing("before") + " --anchor");
        Instant theft = clock.instant().plusSeconds(30);
        cli.ok(signing("after") + " --id stolen --anchor");
        cli.ok(signing("kept"));

        String revoke = "registry revoke" + AS_OWNER + " --epoch 1 --reason compromised --after " + theft;
        assertThat(cli.ok(revoke + " --dry-run --json")
                        .json()
                        .list("invalidated", pack -> pack.asObject().string("pack_id")))
                .containsExactly("stolen");
        cli.ok(revoke);
        verified("before --author acme");
        assertThat(rejected("key_revoked", "after --author acme")).startsWith("identity release (epoch 1)");
        cli.fails(1, "key_revoked", signing("refused"));

        assertThat(cli.ok(DELEGATE + " --kid again --owner-id 1234").out()).contains("epoch 2");
        assertThat(rejected("key_revoked", "kept --author acme --allow-unanchored"))
                .contains("certificate is from before");
        cli.ok("anchor kept");
        assertThat(rejected("key_revoked", "kept --author acme")).contains("certificate is from before");
        cli.ok(signing("fresh") + " --anchor");
        assertThat(verified("fresh --author acme").object("signer").natural("epoch"))
                .isEqualTo(2);
    }

    @Test
    void aKeylessPackCanBeWithdrawnAndSignedAgain() {
        cli.ok(signing("dist") + " --anchor");
        String identity = anchorOf("dist").signerKey().hex();
        cli.ok("withdraw dist" + AS_OWNER + " --reason superseded");
        rejected("pack_withdrawn", "dist --author acme");

        JsonObject genuine = Json.parse(read("dist/pack_manifest.json")).asObject();
        giveBundle("dist", new TestSigstore().logIn(RELEASE, clock.instant()).sign(signedBytes("dist")));
        cli.fails(1, "bad_signature", "resign dist --key " + keyFile("k1") + " --fingerprint " + identity);
        rewrite("dist", forged -> genuine);
        cli.ok("resign dist --key k1.key --anchor --fingerprint " + identity);
        assertThat(verified("dist --author acme").object("signer").has("identity"))
                .isFalse();
        assertThat(rejected("untrusted_signer", "dist" + RELEASE.asOptions())).contains("signed with a key");
        cli.ok("resign dist --keyless --author acme --anchor -- --oidc-provider x");
        assertThat(verified("dist --author acme").object("signer").has("identity"))
                .isTrue();
    }

    @Test
    void signingSaysWhatStandsInItsWayAndWritesNothing() {
        logIn(Login.workflow("acme/app", "refs/heads/main"));
        assertThat(cli.fails(1, "untrusted_signer", signing("dist") + " --anchor")
                        .err())
                .contains("not for the delegated identity release", "refs/heads/main\", not ", "refs/tags/*\"");
        cosign.signWith(message -> new byte[0]);
        assertThat(cli.fails(3, "key_unavailable", signing("dist")).err())
                .contains("cosign: no \\u001b[31mlogin", "cosign failed with exit status 1");
        assertThat(user("bare")
                        .env("PATH", "bin")
                        .fails(2, "bad_usage", signing("dist"))
                        .err())
                .contains("needs cosign 3");
        assertThat(cli.fails(1, "unregistered_key", signing("dist") + " --kid k1")
                        .err())
                .contains("with the kid \"k1\"");
        assertThat(cli.fails(2, "bad_usage", "sign dist --keyless").err()).contains("needs --author");
        assertThat(cli.fails(2, "bad_usage", "sign dist").err()).contains("--key KEY or --keyless");
        assertThat(cli.fails(2, "bad_usage", "sign --keyless --author acme -- dist")
                        .err())
                .contains("before --");
        cli.ok(DELEGATE + " --kid main --ref refs/heads/main");
        assertThat(cli.fails(2, "bad_usage", signing("dist")).err()).contains("--kid: \"release\", \"main\"");
        assertThat(dir.resolve("dist/pack_manifest.json")).doesNotExist();

        logIn(Login.workflow("acme/app", "refs/heads/main"));
        cli.ok(signing("dist") + " --kid main -- --fulcio-url https://a.test//b --json", "two words");
        assertThat(cosign.arguments())
                .startsWith(
                        "sign-blob", "--yes", "--fulcio-url", "https://a.test//b", "--json", "two words", "--bundle");
    }

    @Test
    void aKeylessPackVerifiesInsideATarGzAndOnlyByTheTrustedRoot() throws Exception {
        Tool.run(dir, "tar --version");
        cli.ok(signing("dist") + " --anchor");
        Tool.run(dir, "tar -czf dist.tar.gz dist");

        JsonObject verdict = verified("dist.tar.gz --author acme --require-tier T2");
        assertThat(verdict.object("signer").object("identity").string("subject"))
                .isEqualTo(RELEASE.subject());
        verified("dist.tar.gz" + RELEASE.asOptions());
        verdict(user("rootless"), "dist.tar.gz --author acme", "undecided", "trusted_root_needed");

        giveBundle("dist", new TestSigstore().logIn(RELEASE, clock.instant()).sign(signedBytes("dist")));
        Tool.run(dir, "tar -czf forged.tar.gz dist");
        assertThat(rejected("bad_signature", "forged.tar.gz --any-signer")).contains("not in the trusted root");
    }

    @Test
    void noWayOfVerifyingBelievesAForgedCertificate() {
        cli.ok(signing("dist") + " --anchor");
        String identity = " --fingerprint " + anchorOf("dist").signerKey();
        write("registry.json", cli.ok("registry export --author acme").out());
        List<String> ways = List.of(
                "dist --receipt-only" + identity,
                "dist --registry registry.json",
                "dist/data.txt --manifest dist/pack_manifest.json --author acme");
        ways.forEach(this::verified);
        verdict(withoutLog("alone"), "dist --trusted-root root.json" + identity, "verified", null);
        verdict(
                withoutLog("alone"),
                "dist --trusted-root root.json --registry registry.json",
                "rejected",
                "untrusted_signer");

        giveBundle("dist", new TestSigstore().logIn(RELEASE, clock.instant()).sign(signedBytes("dist")));

        ways.forEach(way -> rejected("bad_signature", way));
        verdict(withoutLog("alone"), "dist --trusted-root root.json" + identity, "rejected", "bad_signature");
    }

    @Test
    void resignDoesNotVouchForACertificateThatItHasNotChecked() {
        cli.ok(signing("dist"));
        giveBundle("dist", new TestSigstore().logIn(RELEASE, clock.instant()).sign(signedBytes("dist")));

        assertThat(cli.ok("resign dist --key " + keyFile("k1")).err())
                .contains("its certificate was not checked")
                .doesNotContain("was signed by");
    }
}
