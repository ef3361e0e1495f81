package dev.ledgerwitness.client.internal.verify.pack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** The verifier's decision matrix: five questions, at each of the three tiers. */
class TrustTierTest extends PackScene {
    private static final Hash K1 = TestAuthor.fingerprint("k1");

    private void lock(String... keys) {
        Json allowed = Json.array(
                List.of(keys), key -> Json.of(TestAuthor.fingerprint(key).hex()));
        write(
                "assay.lock",
                new JsonObject()
                        .put(
                                "signer_policy",
                                new JsonObject().put("mode", "allowlist").put("allowed_fingerprints", allowed))
                        .pretty());
    }

    private void git(String... arguments) throws Exception {
        List<String> command = new ArrayList<>(List.of(
                "git",
                "-c",
                "user.name=Release Bot",
                "-c",
                "user.email=bot@example.test",
                "-c",
                "commit.gpgsign=false"));
        command.addAll(List.of(arguments));
        Process git;
        try {
            git = new ProcessBuilder(command)
                    .directory(dir.resolve("repo").toFile())
                    .redirectErrorStream(true)
                    .start();
        } catch (IOException e) {
            assumeTrue(false, "git is not installed");
            return;
        }
        String output = new String(git.getInputStream().readAllBytes(), UTF_8);
        assertThat(git.waitFor()).as(output).isZero();
    }

    private void commitKey(String key) throws Exception {
        write("repo/keys/" + key + ".pub", TestAuthor.key(key).publicKey().bytes());
        git("init", "-q");
        git("add", ".");
        git("commit", "-qm", "Add " + key);
    }

    private void breakSignature(String pack) {
        write(
                pack + "/pack_manifest.json",
                read(pack + "/pack_manifest.json").replace("\"signer_id\": \"k1\"", "\"signer_id\": \"k2\""));
    }

    @Test
    void t0TrustsAFingerprintAndKnowsOnlyTheKeysHolder() {
        sign("p", "k1");
        sign("q", "stranger");
        cli = withoutLog("plain");
        JsonObject verdict = verified("p --fingerprint SHA256:" + K1.hex().toUpperCase(Locale.ROOT));
        assertThat(verdict.string("tier")).isEqualTo("T0");
        assertThat(verdict.object("signer").has("author")).isFalse();
        assertThat(warnings(verdict)).contains("revocations were not checked");
        rejected("untrusted_signer", "q --fingerprint " + K1);
        rejected("tier_too_low", "p --require-tier T1 --fingerprint " + K1);
        breakSignature("p");
        rejected("bad_signature", "p --fingerprint " + K1);
    }

    @Test
    void t0FollowsRotationAndRevocationThroughTheLockFile() {
        sign("old", "k1");
        sign("new", "k2");
        cli = withoutLog("plain");
        lock("k1", "k2");
        verified("old --lock assay.lock");
        verified("new --lock assay.lock");
        lock("k2");
        rejected("untrusted_signer", "old --lock assay.lock");
        lock();
        rejected("untrusted_signer", "new --lock assay.lock --any-signer");
        write("assay.lock", "{\"signer_policy\": {\"mode\": \"any\"}}");
        undecided("no_signer_named", "new --lock assay.lock");
    }

    @Test
    void t1TrustsACommittedKeyAndSaysWhoCommittedIt() throws Exception {
        sign("p", "k1");
        sign("q", "stranger", "--signer-id", "k1");
        sign("r", "k1", "--signer-id", "../k1");
        cli = withoutLog("plain");
        write("repo/keys/k1.pub", TestAuthor.key("k1").publicKey().bytes());
        assertThat(verified("p --keys repo/keys").string("tier")).isEqualTo("T0");
        commitKey("k1");
        JsonObject verdict = verified("p --keys repo/keys --require-tier t1");
        assertThat(verdict.compact()).containsPattern("committed as [0-9a-f]{7,} by .*Release Bot.* at 20");
        rejected("untrusted_signer", "q --keys repo/keys");
        rejected("untrusted_signer", "r --keys repo/keys");
        breakSignature("p");
        rejected("bad_signature", "p --keys repo/keys");
    }

    @Test
    void t1ShowsTheRotationsCommitAndFollowsARemoval() throws Exception {
        sign("old", "k1");
        sign("new", "k2");
        cli = withoutLog("plain");
        commitKey("k1");
        commitKey("k2");
        lock("k1", "k2");
        Function<String, String> commit =
                pack -> verified(pack + " --keys repo/keys --lock assay.lock --require-tier T1")
                        .compact()
                        .replaceFirst(".*committed as (\\w+).*", "$1");
        assertThat(commit.apply("old")).isNotEqualTo(commit.apply("new"));
        lock("k2");
        rejected("untrusted_signer", "old --keys repo/keys --lock assay.lock");
        git("rm", "-q", "keys/k1.pub");
        rejected("untrusted_signer", "old --keys repo/keys");
    }

    @Test
    void t2LooksTheKeyUpAndSaysWhoAndWhen() {
        anchored("p", "k1");
        anchored("q", "stranger");
        JsonObject verdict = verified("p --author 7 --require-tier T2 --master "
                + acme.master().publicKey().fingerprint());
        assertThat(verdict.object("signer").string("name")).isEqualTo("acme");
        assertThat(verdict.object("anchor").string("logged_at")).isEqualTo("2026-06-01T12:00:01.000Z");
        rejected("untrusted_signer", "q --author acme");
        rejected("untrusted_signer", "p --author acme --master " + K1);
        assertThat(verified("q --fingerprint " + TestAuthor.fingerprint("stranger"))
                        .object("signer")
                        .compact())
                .contains("\"registered\":false");
        breakSignature("p");
        rejected("bad_signature", "p --author acme");
    }

    @Test
    void t2JudgesARotatedKeyByItsEntrysDate() {
        log.append(acme.rotate("k2", Optional.empty(), Optional.of(Duration.ofDays(90))));
        anchored("early", "k1");
        clock.advance(Duration.ofDays(90));
        sign("late", "k1");
        assertThat(warnings(verified("early --author acme"))).contains("deprecated");
        rejected("grace_expired", "late --author acme --allow-unanchored");
    }

    @Test
    void t2RevocationOverridesEveryAllowlist() {
        anchored("p", "k1");
        lock("k1");
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(TestClock.START)));
        rejected("key_revoked", "p --lock assay.lock --any-signer --fingerprint " + K1);
    }

    @Test
    void aPackThatAStrangerSignedAgainFailsHoweverItsSignerIsNamed() {
        anchored("p", "k1");
        lock("k1");
        write("keys/k1.pub", TestAuthor.key("k1").publicKey().bytes());
        cli.ok("registry export --output trusted.json");
        List<String> names = List.of(
                "--author acme",
                "--author 7",
                "--master " + acme.master().publicKey().fingerprint(),
                "--fingerprint " + K1,
                "--lock assay.lock",
                "--keys keys",
                "--registry trusted.json");
        names.forEach(name -> verified("p " + name));

        log.append(log.author(8, "stranger").pin("pinned"));
        for (String key : List.of("unpinned", "pinned")) {
            cli.ok("resign p --signer-id k1 --anchor --key " + keyFile(key));
            verified("p --any-signer");
            names.forEach(name -> rejected("untrusted_signer", "p --any-signer " + name));
        }
    }

    @Test
    void anIntactPackNeedsANamedSigner() {
        anchored("p", "k1");
        assertThat(undecided("no_signer_named", "p")).contains("--author acme");
        assertThat(verified("p --any-signer").findNonNull("tier", Json::asString))
                .isEmpty();
        rejected("tier_too_low", "p --any-signer --require-tier T0");
        withoutLog("plain").fails(2, "bad_usage", "verify p --author acme");
    }

    @Test
    void anUnanchoredPackIsJudgedAsOfNowOnlyOnRequest() {
        sign("p", "k1");
        rejected("not_anchored", "p --author acme");
        assertThat(verified("p --author acme --allow-unanchored").string("tier"))
                .isEqualTo("T0");
        log.append(acme.revoke("k1"));
        rejected("key_revoked", "p --author acme --allow-unanchored");
    }

    @Test
    void aVersionMustMatchOrIsSupplied() {
        anchored("stated", "k1", "--author", "7", "--version", "3");
        anchored("bare", "k1");
        log.append(acme.rotate("k2", Optional.of(new Version(9)), Optional.empty()));
        verified("stated --author acme --version 3");
        rejected("version_mismatch", "stated --author acme --version 4");
        verified("bare --author acme --version 8");
        rejected("version_outside_window", "bare --author acme --version 9");
        rejected("claim_failed", "bare --author acme --require-claim-pass");
    }

    @Test
    void selfDeclaredIdentityOnlyEverWarns() {
        clock.advance(Duration.ofDays(91));
        sign("p", "k1", "--identity", "org=globex", "--identity", "trust_tier=T1", "--identity", "rotation_policy=90d");
        assertThat(warnings(verified("p --author acme --allow-unanchored")))
                .contains(
                        "claims tier T1, and this verification reached T0",
                        "no pubkey_committed_at",
                        "the org \"globex\"",
                        "91d old");
        anchored(
                "q",
                "k1",
                "--identity",
                "org=Acme",
                "--identity",
                "trust_tier=T2",
                "--identity",
                "rotation_policy=365d");
        assertThat(warnings(verified("q --author acme"))).isEmpty();
    }

    @Test
    void explainSaysWhatIsProvenAndWhatComesNext() {
        anchored("p", "k1");
        assertThat(cli.ok("explain p").out())
                .contains("existed by 2026-06-01T12:00:01Z", "you named nobody", "For tier T2, name the signer");
        assertThat(withoutLog("plain").ok("explain p --fingerprint " + K1).out())
                .contains("(tier T0)", "When it was signed", "For tier T1", "For tier T2")
                .doesNotContain("existed by");
        write("p/data.txt", "changed");
        assertThat(cli.fails(1, "Get a fresh copy", "explain p").out()).doesNotContain("The evidence proves");
    }

    @Test
    void severalPathsGiveOneLineEachAndTheWorstExit() {
        anchored("p", "k1");
        anchored("q", "stranger");
        TestCli.Result result = cli.run("verify p missing q --author acme --json");
        assertThat(result.exit()).isEqualTo(1);
        assertThat(result.out()
                        .lines()
                        .map(line -> Json.parse(line)
                                .asObject()
                                .findNonNull("code", Json::asString)
                                .orElse("-")))
                .containsExactly("-", "unreadable", "untrusted_signer");
    }

    @Test
    void searchProvesAndJudgesEachHit() {
        anchored("p", "k1", "--id", "first");
        Instant leak = clock.instant();
        anchored("q", "k1", "--id", "second");
        anchored("r", "stranger");
        log.append(acme.revoke("k1", Reason.COMPROMISED, Optional.of(leak)));
        assertThat(cli.ok("search " + K1).out())
                .containsPattern("1 .* good .*\"first\"\n2 .* key_revoked .*\"second\"\n$");
        assertThat(cli.ok("search --limit 1 --json --fingerprint " + K1).json().natural("next"))
                .isEqualTo(2);
        cli.fails(1, "unknown_author", "search nobody");
        log.override(
                "/v1/anchors", 200, "{\"entries\":[{\"index\":3,\"leaf\":\"" + Encodings.base64(log.leaf(3)) + "\"}]}");
        cli.fails(1, "does not match the search", "search acme");
    }
}
