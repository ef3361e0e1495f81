package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.cli.monitor.MonitorCommand;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.server.testing.Nginx;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A mirror and the manual's nginx example stand in for a log that is gone. */
class MirrorBehindNginxTest {
    @TempDir
    Path folder;

    private final TestClock clock = new TestClock(Instant.now());

    private TestCli user(String name) {
        return new TestCli(folder).with(MonitorCommand.class).clock(clock).env("LEDGER_HOME", folder.resolve(name));
    }

    private void sign(TestCli signer, String pack, String key) throws IOException {
        Files.writeString(Files.createDirectory(folder.resolve(pack)).resolve("data.txt"), pack);
        signer.ok("sign " + pack + " --anchor --key " + key);
    }

    @Test
    void aClientSyncsAndVerifiesUntilTheMirrorGoesStale() throws Exception {
        Nginx.assumeInstalled();
        try (TestServer log = TestServer.start(folder.resolve("log"), clock)) {
            Files.writeString(folder.resolve("policy"), log.policy().text());
            TestCli signer = user("signer");
            signer.ok("init --log " + log.url() + " --token-file", log.tokenFile());
            signer.ok("key generate --id old");
            signer.ok("key generate --id new");
            signer.ok("registry pin --author 1 --name acme --key old --master new");
            signer.ok("key generate --id other");
            signer.ok("registry pin --author 2 --name other --key other");
            sign(signer, "stolen", "old");
            sign(signer, "good", "other");
            signer.ok("monitor --once --mirror mirror");
            TestAuthor busy = TestAuthor.pinned(log, 3);
            for (int i = 0; i < 260; i++) {
                log.postAsOperator("/v1/anchors", busy.manifest("pack-" + i)).expect(201);
            }
            signer.ok("registry revoke --author 1 --epoch 0 --reason compromised --after 2020-01-01 --master-key new");
            signer.ok("monitor --once --mirror mirror");
        }

        try (Nginx nginx = serveMirror()) {
            String from = " --log http://" + nginx.address();
            TestCli client = user("client").env("LEDGER_POLICY", folder.resolve("policy"));
            assertThat(client.ok("sync" + from).out()).contains("266 entries, 4 new key entries");
            client.ok("verify good --author other" + from);
            client.fails(1, "key_revoked", "verify stolen --author acme" + from);
            Files.delete(folder.resolve("good/_unsigned/ledger.tlog-proof"));
            client.ok("verify good --author other" + from);
            assertThat(client.ok("monitor --once" + from).out()).contains("266 of 266 entries");

            clock.advance(Duration.ofMinutes(14));
            client.ok("verify good --author other" + from);
            clock.advance(Duration.ofMinutes(2));
            client.fails(3, "replica_stale", "verify good --author other" + from);
            client.fails(1, "key_revoked", "verify stolen --author acme" + from);
            client.fails(3, "log_stalled", "monitor --once" + from);
        }
    }

    @Test
    void theCheckpointIsUncachedTextAndOnlyTilesThatExistAreCached() throws IOException {
        Nginx.assumeInstalled("curl");
        try (TestServer log = TestServer.start(folder.resolve("log"), clock)) {
            TestAuthor.pinned(log, 1);
            TestCli monitor = user("monitor");
            monitor.ok("init --log", log.url());
            monitor.ok("monitor --once --mirror mirror");
        }

        try (Nginx nginx = serveMirror()) {
            Shell shell = new Shell(folder);
            String head = "curl -q -sS --noproxy '*' --head http://" + nginx.address();
            assertThat(shell.ok(head + "/checkpoint").out().lines())
                    .contains("HTTP/1.1 200 OK", "Content-Type: text/plain; charset=utf-8", "Cache-Control: no-cache");
            assertThat(shell.ok(head + "/tile/entries/000.p/1").out().lines())
                    .contains(
                            "HTTP/1.1 200 OK",
                            "Content-Type: application/octet-stream",
                            "Cache-Control: max-age=31536000, immutable");
            assertThat(shell.ok(head + "/tile/entries/000").out())
                    .startsWith("HTTP/1.1 404")
                    .doesNotContain("Cache-Control");
        }
    }

    private Nginx serveMirror() throws IOException {
        return Nginx.start(folder, "docs/monitors/mirrors.md", Map.of("/srv/ledger-mirror", "mirror"));
    }
}
