package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.client.internal.cli.monitor.MonitorCommand;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A mirror and a stock web server stand in for a log that is gone. */
class MirrorBehindNginxTest {
    @TempDir
    Path folder;

    private final TestClock clock = new TestClock(Instant.now());

    private static Optional<Path> findNginx() {
        String places = System.getenv().getOrDefault("PATH", "") + File.pathSeparator + "/usr/sbin";
        return Stream.of(places.split(File.pathSeparator))
                .map(place -> Path.of(place, "nginx"))
                .filter(Files::isExecutable)
                .findFirst();
    }

    private TestCli user(String name) {
        return new TestCli(folder).with(MonitorCommand.class).clock(clock).env("LEDGER_HOME", folder.resolve(name));
    }

    private void sign(TestCli signer, String pack, String key) throws IOException {
        Files.writeString(Files.createDirectory(folder.resolve(pack)).resolve("data.txt"), pack);
        signer.ok("sign " + pack + " --anchor --key " + key);
    }

    @Test
    void aClientSyncsAndVerifiesUntilTheMirrorGoesStale() throws Exception {
        Optional<Path> program = findNginx();
        assumeTrue(program.isPresent(), "nginx is not installed");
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

        int port = freePort();
        Process nginx = startNginx(program.get(), port);
        try {
            String from = " --log http://127.0.0.1:" + port;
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
        } finally {
            nginx.destroyForcibly().waitFor();
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            return socket.getLocalPort();
        }
    }

    /** One process, which writes only below the test's folder. */
    private Process startNginx(Path program, int port) throws IOException {
        String config = """
                daemon off; master_process off; pid nginx.pid; error_log stderr;
                events {}
                http {
                  access_log off;
                  client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp;
                  uwsgi_temp_path tmp; scgi_temp_path tmp;
                  gzip on; gzip_types *;
                  server { listen 127.0.0.1:%d; root mirror; default_type application/octet-stream; }
                }
                """;
        Files.writeString(folder.resolve("nginx.conf"), config.replace("%d", Integer.toString(port)));
        Path output = folder.resolve("nginx.log");
        Process nginx = new ProcessBuilder(program.toString(), "-p", folder + "/", "-c", "nginx.conf")
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        // It writes this file once it listens.
        ServerHandle.await("nginx", () -> !nginx.isAlive() || Files.exists(folder.resolve("nginx.pid")));
        assertThat(nginx.isAlive()).as(Files.readString(output)).isTrue();
        return nginx;
    }
}
