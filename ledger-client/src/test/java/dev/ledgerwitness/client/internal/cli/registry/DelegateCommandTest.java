package dev.ledgerwitness.client.internal.cli.registry;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.client.testing.PackScene;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestSigstore;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Epoch;
import java.util.Base64;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DelegateCommandTest extends PackScene {
    private static final String AS_OWNER = " --author acme --master-key acme-master.key";
    private static final String DELEGATE = "registry delegate" + AS_OWNER + " --kid release";
    private static final String GITHUB = DELEGATE + " --github acme/app --workflow release.yml";

    @BeforeEach
    void writeKeys() {
        keyFile("acme-master");
        keyFile("k2");
    }

    private List<JsonObject> epochs() {
        return cli.ok("registry show --author acme --json")
                .json()
                .list("authors", Json::asObject)
                .get(0)
                .list("epochs", Json::asObject);
    }

    @Test
    void githubPinsTheRepositoryAndWarnsWithoutANumber() {
        assertThat(cli.ok(GITHUB + " --dry-run").text()).contains("Would log", "--owner-id", "verifiers must upgrade");
        assertThat(log.size()).isEqualTo(1);
        assertThat(cli.ok(GITHUB + " --owner-id 12 --repository-id 34 --expires 2027-01-01")
                        .text())
                .contains(
                        "delegated to the workflow release.yml of acme/app, at refs/tags/*", "with the owner id \"12\"")
                .doesNotContain("--owner-id");
        assertThat(epochs().get(1).object("identity").canonical())
                .asString(UTF_8)
                .isEqualTo(
                        "{\"author\":\"7\",\"extensions\":{\"1.3.6.1.4.1.57264.1.12\":\"https://github.com/acme/app\","
                                + "\"1.3.6.1.4.1.57264.1.15\":\"34\",\"1.3.6.1.4.1.57264.1.17\":\"12\"},"
                                + "\"issuer\":\"https://token.actions.githubusercontent.com\","
                                + "\"subject\":\"https://github.com/acme/app/.github/workflows/release.yml@refs/tags/*\",\"type\":\"sigstore\"}");
        assertThat(cli.ok(GITHUB + " --owner-id 12 --repository-id 34 --expires 2027-01-01")
                        .out())
                .contains("already has");
    }

    @Test
    void aGitHubSubjectWithNoRepositoryIsWarnedOf() {
        assertThat(cli.ok(DELEGATE + " --certificate-oidc-issuer " + TestSigstore.ISSUER
                                + " --certificate-identity https://github.com/acme/*")
                        .err())
                .contains("reusable workflow");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            bad_usage | say who may sign |
            bad_usage | needs --workflow | --github acme/app
            bad_usage | OWNER/REPO | --github https://github.com/acme/app --workflow a.yml
            bad_usage | a whole ref | --github acme/app --workflow a.yml --ref main
            bad_usage | a number | --github acme/app --workflow a.yml --owner-id acme
            bad_usage | given twice | --github acme/app --workflow a.yml --extension 1.3.6.1.4.1.57264.1.12=x
            bad_usage | go with --github | --certificate-oidc-issuer https://a.test --certificate-identity a@a.test --owner-id 1
            bad_usage | not in the future | --github acme/app --workflow a.yml --expires 2020-01-01
            malformed | only as its last character | --github acme/app --workflow a.yml --ref refs/tags/v*
            malformed | Fulcio's extensions | --github acme/app --workflow a.yml --extension 1.3.6.1.4.1.57264.1.5=x
            """)
    void aMistakeIsNamedAndNothingIsLogged(String code, String words, String options) {
        assertThat(cli.fails(2, code, DELEGATE + (options == null ? "" : " " + options))
                        .err())
                .contains(words);
        assertThat(log.size()).isEqualTo(1);
    }

    @Test
    void aRotationPassesOverADelegationAndExportsLeaveItOut() {
        cli.ok(GITHUB);
        cli.ok("registry rotate" + AS_OWNER + " --new-key k2.key --effective-from-version 5");
        assertThat(epochs()).map(epoch -> epoch.string("status")).containsExactly("deprecated", "active", "active");
        assertThat(epochs().get(1).has("until_version")).isFalse();

        TestCli.Result file = cli.ok("registry export --author acme");
        assertThat(file.err()).contains("identity release (epoch 1) of author 7 (acme) is left out", "not the log's");
        assertThat(RegistryFile.parse(file.out().getBytes(UTF_8))
                        .authors()
                        .get(0)
                        .epochs())
                .map(Epoch::fingerprint)
                .containsExactly(TestAuthor.fingerprint("k1"), TestAuthor.fingerprint("k2"));
        TestCli.Result issuer = cli.ok("registry export --author acme --format issuer");
        assertThat(issuer.err()).contains("is left out");
        assertThat(issuer.json().list("public_keys", key -> key.asObject().string("kid")))
                .containsExactly("k1", "k2");
    }

    @Test
    void noTokenVerifiesByADelegation() {
        cli.ok(GITHUB);
        String token = Stream.of(
                        "{\"alg\":\"EdDSA\",\"kid\":\"release\",\"iss\":\"acme\"}",
                        "{\"iss\":\"acme\",\"aud\":\"a\",\"exp\":4000000000}",
                        "s".repeat(64))
                .map(part -> Base64.getUrlEncoder().withoutPadding().encodeToString(part.getBytes(UTF_8)))
                .collect(Collectors.joining("."));
        assertThat(cli.input(token)
                        .fails(1, "unregistered_key", "verify-token - --audience a")
                        .text())
                .contains("signs packs and no tokens");
    }

    @Test
    void aRegistryFileIsStillPublishedAfterADelegation() {
        String inFile = AS_OWNER.replace("acme ", "7 ") + " --registry r.json --effective-from-version 5";
        String publish = "registry publish --author 7 --registry r.json --key acme-master.key --key k2.key";
        cli.ok(GITHUB);
        write("r.json", cli.ok("registry export --author acme").out());

        cli.ok("registry rotate --new-key k2.key" + inFile);
        assertThat(cli.ok(publish).out()).contains("Logged the rotation");
        cli.ok("registry revoke --epoch 1 --reason compromised" + inFile);
        assertThat(cli.ok(publish).out()).contains("Logged the revocation");

        assertThat(epochs()).map(epoch -> epoch.string("status")).containsExactly("deprecated", "active", "revoked");
        assertThat(cli.ok(publish).out()).doesNotContain("Logged");
    }

    @Test
    void aKeyAndAnIdentityDoNotHideEachOthersExpiry() {
        cli.ok(GITHUB + " --expires 2026-06-20");
        assertThat(cli.ok("registry show --author acme").out())
                .contains("due: epoch 1 expires within 30 days", "delegate again", "revoke", "--epoch 1")
                .doesNotContain("rotate");

        cli.ok(GITHUB.replace("release", "lasting"));
        cli.ok("registry rotate" + AS_OWNER + " --new-key k2.key --expires 2026-06-20");
        assertThat(cli.ok("registry show --author acme").out())
                .contains("due: epoch 3 expires within 30 days, and no active key outlasts it")
                .doesNotContain("due: epoch 1");
    }
}
