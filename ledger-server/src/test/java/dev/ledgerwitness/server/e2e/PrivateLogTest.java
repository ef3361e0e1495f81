package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import dev.ledgerwitness.client.LedgerClient;
import dev.ledgerwitness.client.LogMonitor;
import dev.ledgerwitness.client.VerifyOptions;
import dev.ledgerwitness.client.internal.cli.log.ConfiguredLog;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands and the Java API against a real server with {@code reads: token}. */
class PrivateLogTest {
    @TempDir
    Path dir;

    private TestServer server;
    private ServerCli operator;
    private TestCli signer;
    private Path policy;

    @BeforeEach
    void start() throws IOException {
        server = TestServer.start(dir.resolve("data"), "reads=token");
        operator = new ServerCli(dir);
        signer = new TestCli(dir);
        signer.ok("init --log " + server.url() + " --token-file", server.tokenFile());
        policy = Files.copy(dir.resolve("home/policy"), dir.resolve("policy"));
        signer.ok("key generate --id release");
        signer.ok("registry pin --author 1 --name acme --key release");
        signer.ok("sign " + pack("v1") + " --key release --anchor");
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private String pack(String name) throws IOException {
        Files.writeString(Files.createDirectory(dir.resolve(name)).resolve("a.txt"), name);
        return name;
    }

    private TestCli user(String home) {
        return new TestCli(dir).env("LEDGER_HOME", dir.resolve(home));
    }

    private Path tokenFile(String scope) throws IOException {
        return Files.writeString(dir.resolve(scope + ".token"), operator.token(scope + " --scope " + scope));
    }

    @Test
    void aReaderVerifiesSearchesAndMonitors() throws IOException {
        TestCli reader = user("reader");
        reader.fails(3, "No token was sent", "init --log " + server.url());
        reader.ok("init --log " + server.url() + " --token-file", tokenFile("read"));

        assertThat(reader.ok("verify v1 --author acme").out()).contains("VERIFIED");
        assertThat(reader.ok("search --author acme").out()).contains("author 1 (acme)");
        reader.ok("monitor --once");
        user("watcher").fails(3, "--token-file", "monitor --once --policy policy");
        user("watcher").ok("monitor --once --policy policy --token-file read.token");
    }

    @Test
    void aMissingOrWithdrawnTokenLeavesAPackUndecided() {
        TestCli verifier = user("ci").env("LEDGER_POLICY", policy);
        verifier.fails(3, "No token was sent", "verify v1 --author acme");

        String token = operator.token("ci --scope read");
        operator.ok("token revoke ci");
        assertThat(verifier.env("LEDGER_TOKEN", token)
                        .fails(3, "wrong or withdrawn", "verify v1 --author acme")
                        .text())
                .doesNotContain(token);

        verifier.env("LEDGER_TOKEN", operator.token("ci --scope read")).ok("verify v1 --author acme");
    }

    @Test
    void aSignerNeedsNoRightToRead() throws IOException {
        TestCli ci = user("ci");
        assertThat(ci.ok("init --log " + server.url() + " --token-file", tokenFile("anchor"))
                        .err())
                .contains("lacks the scope read");

        ci.ok("sign " + pack("v2") + " --key home/keys/release.key --anchor");

        ci.fails(3, "has only anchor", "sync");
        signer.ok("verify v2 --author acme");
    }

    @Test
    void aBlockedSignerIsToldWhyAndItsOldPacksStillVerify() throws IOException {
        operator.ok("block add acme");

        signer.fails(1, "author_blocked", "sign " + pack("v2") + " --key release --anchor");
        signer.ok("verify v1 --author acme");
    }

    @Test
    void theJavaApiSendsItsToken() {
        String token = operator.token("app --scope read");
        Policy trusted = ConfiguredLog.readPolicy(policy);
        try (LedgerClient with = LedgerClient.builder(trusted, dir.resolve("with"))
                        .token(token)
                        .build();
                LedgerClient without =
                        LedgerClient.builder(trusted, dir.resolve("without")).build();
                LogMonitor monitor = LogMonitor.builder(trusted, dir.resolve("monitor"))
                        .token(token)
                        .open(event -> {})) {
            assertThat(with.verify(dir.resolve("v1"), VerifyOptions.create().author("acme"))
                            .isVerified())
                    .isTrue();
            assertThatThrownBy(without::sync).hasMessageContaining("this log is private");
            assertThat(monitor.check()).isEqualTo(LogMonitor.Outcome.OK);
        }
    }

    @Test
    void aMirrorThatAsksForATokenGetsNone() throws IOException {
        try (Asker mirror = new Asker()) {
            for (TestCli user :
                    List.of(signer, user("ci").env("LEDGER_POLICY", policy).env("LEDGER_TOKEN", server.token()))) {
                user.fails(3, "No token was sent", "sync --log " + mirror.url());
                user.fails(3, "No token was sent", "monitor --once --log " + mirror.url());
                user.fails(3, "No token was sent", "init --log " + mirror.url());
            }
            assertThat(mirror.sent).hasSizeGreaterThanOrEqualTo(6).containsOnly("nothing");
        }
    }

    @Test
    void restoreSendsItsTokenToTheOneCopyThatItIsFor() throws IOException {
        operator.ok("backup copy");
        server.close();
        Files.move(dir.resolve("data/db"), dir.resolve("lost"));
        Files.writeString(dir.resolve("copy.token"), "token-of-the-copy");
        try (Asker copy = new Asker();
                Asker other = new Asker()) {
            String restore = "restore --from " + copy.url();
            assertThat(operator.run(restore).err()).contains("No token was sent", "--token-file");
            assertThat(operator.fails(2, restore + " --from " + other.url() + " --token-file copy.token"))
                    .contains("--token-for");
            operator.run("restore --from " + other.url() + " --from " + copy.url()
                    + " --token-file copy.token --token-for " + copy.url());
            assertThat(other.sent).containsOnly("nothing");

            operator.ok(restore + " --token-file copy.token");
        }
        server = TestServer.start(dir.resolve("data"), "reads=token");
        assertThat(server.size()).isEqualTo(2);
    }

    /** Serves the folder {@code copy} to its own token, and records each request's {@code Authorization}. */
    private final class Asker implements AutoCloseable {
        final List<String> sent = new CopyOnWriteArrayList<>();
        private final HttpServer http = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);

        Asker() throws IOException {
            http.createContext("/", exchange -> {
                try (exchange) {
                    String authorization = Objects.requireNonNullElse(
                            exchange.getRequestHeaders().getFirst("Authorization"), "nothing");
                    sent.add(authorization);
                    Path file = dir.resolve("copy" + exchange.getRequestURI().getPath());
                    if (!authorization.equals("Bearer token-of-the-copy")) {
                        exchange.getResponseHeaders().add("WWW-Authenticate", "Bearer");
                        exchange.sendResponseHeaders(401, -1);
                    } else if (Files.exists(file)) {
                        exchange.sendResponseHeaders(200, Files.size(file));
                        Files.copy(file, exchange.getResponseBody());
                    } else {
                        exchange.sendResponseHeaders(404, -1);
                    }
                }
            });
            http.start();
        }

        String url() {
            return "http://127.0.0.1:" + http.getAddress().getPort();
        }

        @Override
        public void close() {
            http.stop(0);
        }
    }
}
