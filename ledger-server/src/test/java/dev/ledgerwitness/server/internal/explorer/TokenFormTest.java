package dev.ledgerwitness.server.internal.explorer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;

/** The page on a private log, behind a path prefix. */
class TokenFormTest {
    @TempDir
    Path folder;

    private Browser browser;
    private TestServer server;
    private Front front;
    private ServerCli cli;
    private TestAuthor author;

    @BeforeEach
    void start() throws IOException {
        browser = Browser.shared();
        server = TestServer.start(folder.resolve("data"), "reads=token", "origin=secret.example/log");
        front = new Front(server);
        cli = new ServerCli(folder);
        author = TestAuthor.pinned(server, 1);
    }

    @AfterEach
    void stop() {
        if (front != null) {
            front.close();
            server.close();
            assertThat(browser.errors()).isEmpty();
        }
    }

    private String enter(String token) {
        return browser.after(() -> browser.one("#token").sendKeys(token, Keys.ENTER));
    }

    @Test
    void itAsksUntilItHasATokenThatMayReadAndKeepsThatForTheTab() {
        assertThat(browser.open(front.page(), ""))
                .contains("This log is private")
                .doesNotContain("secret.example", "The server says");
        assertThat(browser.one("#forget").isDisplayed()).isFalse();
        assertThat(enter("not/the/token")).contains("This log is private", "wrong or withdrawn");
        assertThat(browser.one("#query").getDomProperty("value")).isEmpty();
        assertThat(enter(cli.token("ci --scope anchor"))).contains("has only anchor");
        browser.inspect("private");

        String token = cli.token("reader --scope read");
        assertThat(enter(" " + token + " ")).contains("secret.example/log", "team-1");
        assertThat(browser.checks()).containsExactly("Checkpoint:pass", "Freshness:pass");
        assertThat(browser.texts("code"))
                .filteredOn(line -> line.startsWith("ledger init"))
                .hasSize(2)
                .allMatch(line -> line.endsWith("--token-file TOKEN"));
        assertThat(browser.getPageSource() + browser.getCurrentUrl() + front.requests)
                .doesNotContain(token);
        assertThat(browser.executeScript("return localStorage.length + document.cookie"))
                .isEqualTo("0");

        browser.navigate().refresh();
        assertThat(browser.awaitView()).contains("secret.example/log");
        assertThat(browser.after(() -> browser.one("#forget").click())).contains("This log is private");
        browser.navigate().refresh();
        assertThat(browser.awaitView()).contains("This log is private");
    }

    @Test
    void aPackIsCheckedAndAProofSavedUntilTheTokenIsWithdrawn() throws IOException {
        Path manifest = Files.write(folder.resolve("pack_manifest.json"), author.manifest("a"));
        server.postAsOperator("/v1/anchors", Files.readAllBytes(manifest)).expect(201);
        assertThat(browser.open(front.page(), "check")).contains("This log is private");
        assertThat(enter(cli.token("reader --scope read"))).contains("Check a pack");
        browser.one("#files").sendKeys(manifest.toString());
        browser.await(".verdict");
        assertThat(browser.checks()).contains("Inclusion:pass", "Key:pass");

        browser.downloadTo(folder);
        browser.open(front.page(), "entry/1");
        browser.findElement(By.linkText("Download the proof")).click();
        Path saved = folder.resolve("entry-1.tlog-proof");
        ServerHandle.await("the download", () -> saved.toFile().length() > 0);
        assertThat(ProofFile.parse(Files.readAllBytes(saved))
                        .verifyWithoutQuorum(server.policy())
                        .size())
                .isEqualTo(2);

        cli.ok("token revoke reader");
        assertThat(browser.follow("Checkpoint")).contains("This log is private", "wrong or withdrawn");
    }

    @Test
    void theTokenFollowsNoRedirect() {
        front.alter(
                "/checkpoint",
                reply -> reply.status() == 401
                        ? reply
                        : new Answered(307, Map.of("Location", List.of(front.page() + "elsewhere")), new byte[1]));
        browser.open(front.page(), "");

        assertThat(enter(server.token())).contains("The log did not answer");
        assertThat(front.requests).doesNotContain("GET /elsewhere");
    }
}
