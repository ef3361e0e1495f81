package dev.ledgerwitness.server.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TokenCommandTest {
    @TempDir
    Path folder;

    private TestServer server;
    private ServerCli cli;

    @BeforeEach
    void start() {
        server = TestServer.start(folder.resolve("data"));
        cli = new ServerCli(folder);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private boolean accepts(String token) {
        byte[] manifest = new TestAuthor("unused", 1).manifest("a");
        int status = server.post("/v1/anchors", manifest, "Authorization", "bearer " + token)
                .status();
        assertThat(status).isIn(201, 401);
        return status == 201;
    }

    @Test
    void aRunningServerFollowsTokensAsTheyAreMadeAndWithdrawn() throws IOException {
        String secret = cli.ok("token create ci").out().strip();
        ServerHandle.await("the token to be accepted", () -> accepts(secret));
        assertThat(Files.readString(folder.resolve("data/tokens.json")))
                .contains("\"ci\"")
                .doesNotContain(secret);
        assertThat(cli.ok("token list --json")
                        .json()
                        .list("tokens", token -> token.asObject().string("name")))
                .containsExactly("operator", "ci");
        assertThat(accepts(secret.substring(1))).isFalse();

        cli.ok("token revoke ci");
        ServerHandle.await("the token to be refused", () -> !accepts(secret));
        assertThat(accepts(server.token())).isTrue();
    }

    @Test
    void aWithdrawnOperatorTokenDoesNotComeBackOnARestart() {
        String first = server.token();
        cli.ok("token revoke operator");
        server.restart();
        assertThat(server.tokenFile()).doesNotExist();
        assertThat(accepts(first)).isFalse();

        String second = cli.ok("token create operator").out().strip();
        assertThat(server.token()).isEqualTo(second);
        ServerHandle.await("the new token to be accepted", () -> accepts(second));
    }

    @Test
    void aDamagedStoreAdmitsNobodyUntilItIsMended() throws IOException {
        Path file = folder.resolve("data/tokens.json");
        byte[] whole = Files.readAllBytes(file);
        Files.writeString(file, "{");
        ServerHandle.await("tokens to be refused", () -> !accepts(server.token()));
        Files.write(file, whole);
        ServerHandle.await("tokens to be accepted", () -> accepts(server.token()));
    }

    @Test
    void aStoredNameThatWouldDriveTheTerminalIsRefused() throws IOException {
        cli.ok("token create ci");
        Path file = folder.resolve("data/tokens.json");
        Files.writeString(file, Files.readString(file).replace("\"ci\"", "\"\\u001b[2J\""));
        assertThat(cli.fails(2, "token list")).contains("tokens.json", "\"\\u001b[2J\" cannot name a token");
    }

    @Test
    void theListShowsScopesAndExpiry() {
        cli.ok("token create plain");
        cli.ok("token create narrow --scope read --scope anchor,read --expires 2999-01-31");
        JsonObject brief = cli.ok("token create brief --expires 90d --json").json();

        assertThat(Duration.between(brief.string("created", Instant::parse), brief.string("expires", Instant::parse)))
                .hasDays(90);
        assertThat(cli.ok("token list").out())
                .containsPattern("operator +pin,anchor,read,recovery +never expires")
                .containsPattern("plain +pin,anchor,read +never expires")
                .containsPattern("narrow +anchor,read +expires 2999-01-31");
    }

    @Test
    void mistakesAreNamed() {
        cli.ok("token create ci");
        assertThat(cli.fails(2, "token create x --scope write"))
                .contains("\"write\" is not a scope", "pin,anchor,read,recovery");
        assertThat(cli.fails(2, "token create x --scope=")).contains("is not a scope");
        assertThat(cli.fails(2, "token create x --expires 2020-01-01")).contains("not in the future");
        assertThat(cli.fails(2, "token create x --expires soon")).contains("--expires");

        assertThat(cli.fails(2, "token create x --expires 9999999d")).contains("--expires");
        assertThat(cli.fails(2, "token create operator --scope read")).contains("has every scope");
        assertThat(cli.fails(1, "token create ci")).contains("already a token named \"ci\"");
        assertThat(cli.fails(2, "token create ../x")).contains("cannot name a token");
        assertThat(cli.fails(1, "token revoke cd")).contains("no token named \"cd\"");
        assertThat(cli.fails(2, "token create ci --data dtaa")).contains("there is no log in");
    }
}
