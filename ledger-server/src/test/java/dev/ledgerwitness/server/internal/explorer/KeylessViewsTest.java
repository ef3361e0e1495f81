package dev.ledgerwitness.server.internal.explorer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.FakeCosign;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestSigstore;
import dev.ledgerwitness.client.testing.TestSigstore.Login;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeylessViewsTest {
    private static final Login SIGNER = new Login("https://login.test/<b>", "https://git.test/app@v2", Map.of());

    @TempDir
    Path folder;

    @Test
    void thePageShowsADelegationAndSaysThatItHasNotCheckedTheBundle() throws IOException {
        Browser browser = Browser.shared();
        TestSigstore sigstore = new TestSigstore();
        Path root = sigstore.writeTrustedRoot(folder.resolve("root.json"));
        Path pack = Files.createDirectory(folder.resolve("dist"));
        Files.writeString(pack.resolve("a.txt"), "a");
        try (TestServer server = TestServer.start(folder.resolve("log"), "sigstore.trusted_root=" + root);
                FakeCosign cosign = new FakeCosign(folder.resolve("bin"))) {
            cosign.signWith(message ->
                    TestSigstore.bytes(sigstore.logIn(SIGNER, Instant.now()).sign(message)));
            TestCli cli = new TestCli(folder).env("PATH", cosign.path());
            cli.ok("init --log " + server.url(), "--token-file", server.tokenFile());
            cli.ok("key generate --id first");
            cli.ok("registry pin --author 1 --name acme --key first");
            cli.ok("registry delegate --author acme --master-key 1-master --kid release --certificate-oidc-issuer "
                    + SIGNER.issuer() + " --certificate-identity https://git.test/app@*");
            cli.ok("sign dist --keyless --author acme --anchor");
            String page = server.url().resolve("/").toString();

            assertThat(browser.open(page, "author/acme"))
                    .contains(
                            "1 key and 1 delegation",
                            "Delegation release, in epoch 1",
                            "https://git.test/app@*",
                            SIGNER.issuer());
            browser.inspect("delegating-author");
            assertThat(browser.open(page, "entry/1"))
                    .contains("acme delegated epoch 1 to the Sigstore identity release", SIGNER.issuer())
                    .doesNotContain("undefined");

            browser.open(page, "check");
            browser.one("#folder").sendKeys(pack.toString());
            assertThat(browser.await(".verdict.open"))
                    .contains("Intact and logged for acme", "has not checked its Sigstore bundle");
            browser.inspect("keyless-pack");

            Files.writeString(pack.resolve("a.txt"), "b");
            browser.open(page, "check");
            browser.one("#folder").sendKeys(pack.toString());
            assertThat(browser.await(".verdict.fail")).contains("a.txt");
            assertThat(browser.errors()).isEmpty();
        }
    }
}
