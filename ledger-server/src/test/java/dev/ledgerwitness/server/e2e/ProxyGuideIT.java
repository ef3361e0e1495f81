package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.server.testing.Nginx;
import dev.ledgerwitness.server.testing.ProxyProcess;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The guide to proxies and private authorities, with real programs at every hop. */
class ProxyGuideIT {
    private static final String PAGE = "docs/proxies.md";

    @TempDir
    Path dir;

    private final Deque<AutoCloseable> running = new ArrayDeque<>();
    private Shell shell;
    private TestServer log;
    private TestCli signer;
    private ProxyProcess proxy;

    @BeforeEach
    void start() throws IOException {
        Nginx.assumeInstalled("openssl", "tinyproxy");
        shell = new Shell(dir).env("PATH", dir.resolve("bin") + ":" + System.getenv("PATH"));
        shell.ok("set -e\n"
                + Shell.codeBlock(PAGE, "sh authority").replace("DNS:log.example", "DNS:localhost,DNS:ledger_log_1"));
        log = started(TestServer.start(dir.resolve("data")));
        proxy = started(ProxyProcess.tinyproxy(dir));

        Files.writeString(dir.resolve("ledger.policy"), log.policy().text());
        Files.writeString(Files.createDirectory(dir.resolve("dist")).resolve("a.txt"), "a");
        signer = new TestCli(dir)
                .env("LEDGER_HOME", "signer")
                .env("LEDGER_POLICY", "ledger.policy")
                .env("LEDGER_TOKEN", log.token());
        signer.ok("key generate --id ci");
        signer.ok("registry pin --author 1 --name acme --key ci");
        signer.ok("sign dist --key ci --anchor");
    }

    @AfterEach
    void stop() throws Exception {
        for (AutoCloseable part : running) {
            part.close();
        }
    }

    private <T extends AutoCloseable> T started(T part) {
        running.push(part);
        return part;
    }

    /** Puts nginx before a server, and returns the host and port that its certificate is good for. */
    private String overTls(ServerHandle server, Map<String, String> changes) throws IOException {
        Map<String, String> all = new HashMap<>(changes);
        all.put("/etc/ledger-server/", dir + "/");
        all.put("127.0.0.1:8080", server.url().getAuthority());
        Path folder = Files.createTempDirectory(dir, "nginx");
        return started(Nginx.start(folder, "docs/operators/reverse-proxy.md", all))
                .address()
                .replace("127.0.0.1", "localhost");
    }

    @Test
    void theGuideReachesTheLogAndSoDoATokenAndTheMonitor() throws IOException {
        String host = overTls(log, Map.of());
        String steps = Shell.codeBlock(PAGE, "sh client")
                .replace("proxy.example:3128", proxy.address())
                .replace("log.example", host);
        shell.expect(0, "VERIFIED dist (tier T2)", "set -e\n" + steps);
        assertThat(proxy.log()).contains("CONNECT " + host);

        ProxyProcess second = started(ProxyProcess.tinyproxy(dir));
        shell.env("SSL_CERT_FILE", "ca.pem")
                .env("HTTPS_PROXY", second.address())
                .env("LEDGER_TOKEN", log.token());
        shell.ok("no_proxy=example.test,localhost ledger sync");
        assertThat(second.log()).doesNotContain(host);
        shell.ok("ledger monitor --once");
        assertThat(second.log()).contains("CONNECT " + host);
        shell.ok("ledger key generate --id k && ledger registry pin --author 2 --key k");
    }

    @Test
    void eachMistakeWithAnAuthorityNamesTheVariable() throws IOException {
        String init = " ledger init --log https://" + overTls(log, Map.of());
        shell.ok("openssl req -x509 -newkey ed25519 -nodes -subj /CN=other -keyout other.key -out other.pem");

        shell.expect(3, "set SSL_CERT_FILE to a PEM file", init);
        shell.expect(3, "to other.pem, which SSL_CERT_FILE names", "SSL_CERT_FILE=other.pem" + init);
        shell.expect(3, "SSL_CERT_FILE cannot be used: cannot read gone.pem", "SSL_CERT_FILE=gone.pem" + init);
        shell.expect(3, "ca.key holds no certificate", "SSL_CERT_FILE=ca.key" + init);
        shell.expect(
                3,
                "remove that option and set SSL_CERT_FILE",
                "LEDGER_JAVA_OPTS=-Djavax.net.ssl.trustStore=ca.pem" + init);
        shell.expect(3, "TLS failed", "SSL_CERT_FILE=ca.pem" + init.replace("localhost", "127.0.0.1"));

        String bundle =
                "# Zürich\n" + Files.readString(dir.resolve("other.pem")) + Files.readString(dir.resolve("ca.pem"));
        Files.writeString(dir.resolve("windows.pem"), bundle.replace("\n", "\r\n"), StandardCharsets.UTF_16);
        shell.ok("SSL_CERT_FILE=windows.pem" + init);
    }

    @Test
    void aProxysPasswordIsGivenAndNeverShown() throws IOException {
        ProxyProcess guarded = started(ProxyProcess.tinyproxy(dir, "BasicAuth ci s3cret"));
        shell.env("SSL_CERT_FILE", "ca.pem");
        for (String url : List.of("https://" + overTls(log, Map.of()), log.url().toString())) {
            String rest = guarded.address() + " ledger init --log " + url;
            shell.ok("all_proxy=http://ci:s3%63ret@" + rest);
            shell.expect(3, "the proxy wants a password; set all_proxy", "all_proxy=" + rest);
            assertThat(shell.expect(3, "(all_proxy)", "all_proxy=ci:hunter2@" + rest)
                            .text())
                    .doesNotContain("hunter2");
        }
    }

    @Test
    void aSocksProxyCarriesRequests() throws IOException {
        Nginx.assumeInstalled("microsocks");
        ProxyProcess socks = started(ProxyProcess.microsocks(dir));
        String host = overTls(log, Map.of());

        shell.ok("SSL_CERT_FILE=ca.pem ALL_PROXY=socks5h://" + socks.address() + " ledger init --log https://" + host);

        assertThat(socks.log()).contains(host.replace("localhost", ""));
    }

    @Test
    void noTokenGoesThroughAProxyInClearText() throws IOException {
        shell.env("LEDGER_POLICY", "ledger.policy")
                .env("LEDGER_TOKEN", log.token())
                .env("http_proxy", proxy.address());
        shell.ok("ledger key generate --id k");
        String pin = " ledger registry pin --author 2 --key k";

        shell.expect(1, "a proxy could read it", "LEDGER_ALLOW_CLEARTEXT_TOKEN=1" + pin);
        assertThat(proxy.log()).contains("POST " + log.url() + "/v1/statements");
        assertThat(log.size()).isEqualTo(2);

        shell.ok("NO_PROXY=127.0.0.0/8" + pin);
    }

    @Test
    void theWebhookAndTheJavaApiUseTheProxy() throws IOException {
        HttpServer hook = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        hook.createContext("/", exchange -> {
            try (exchange) {
                exchange.sendResponseHeaders(204, -1);
            }
        });
        hook.start();
        started(() -> hook.stop(0));
        String hookUrl = "http://127.0.0.1:" + hook.getAddress().getPort() + "/events";
        shell.env("HTTP_PROXY", proxy.address())
                .env("HTTPS_PROXY", proxy.address())
                .env("SSL_CERT_FILE", "ca.pem");

        shell.ok("ledger monitor --once --policy ledger.policy --watch acme --webhook " + hookUrl);
        assertThat(proxy.log()).contains("POST " + hookUrl);

        String host = overTls(log, Map.of());
        Files.writeString(
                dir.resolve("ledger.policy"),
                log.policy().text().replace(log.url().toString(), "https://" + host));
        Files.writeString(dir.resolve("Example.java"), Shell.codeBlock("docs/verifiers/java-api.md", "java"));
        shell.env("CLASSPATH", Shell.ROOT.resolve("ledger-client/target/ledger.jar"))
                .expect(0, "VERIFIED", "\"$JAVA_HOME/bin/java\" -XX:TieredStopAtLevel=1 Example.java");
        assertThat(proxy.log()).contains("CONNECT " + host);
    }

    @Test
    void theServerReachesItsWitnessAndItsMirror() throws IOException {
        TestServer witness = started(TestServer.start(
                dir.resolve("witness"),
                "origin=witness.test/log",
                "witness_for=" + log.policy().logs().get(0).key()));
        String witnessHost = overTls(witness, Map.of());
        String mirrorHost = overTls(witness, Map.of());
        running.remove(log);
        log.close();

        ServerProcess server = started(ServerProcess.launch(
                        List.of(dir.resolve("bin/ledger-server").toString()),
                        dir.resolve("data"),
                        Map.of(
                                "https_proxy",
                                proxy.address(),
                                "SSL_CERT_FILE",
                                dir.resolve("ca.pem").toString(),
                                "LEDGER_SERVER_MIRRORS",
                                "https://" + mirrorHost,
                                "LEDGER_SERVER_WITNESSES",
                                witness.policy().witnesses().get(0).key() + " https://" + witnessHost + "/witness")))
                .awaitReady();

        assertThat(proxy.log()).contains("CONNECT " + witnessHost, "CONNECT " + mirrorHost);
        TestAuthor.pinned(server, 5);
        assertThat(server.get("/checkpoint").text()).contains("witness.test/log/witness");
    }

    @Test
    void aNameWithAnUnderscoreWorksAndItsCertificateIsStillChecked() throws IOException {
        Files.writeString(dir.resolve("hosts"), "127.0.0.1 ledger_log_1 other_log localhost\n");
        shell.env("LEDGER_JAVA_OPTS", "-Djdk.net.hosts.file=hosts");
        String secure = " ledger init --log https://" + overTls(log, Map.of());

        shell.ok("ledger init --log " + log.url().toString().replace("127.0.0.1", "ledger_log_1"));
        shell.expect(0, "VERIFIED", "ledger verify dist --author acme && ledger monitor --once");
        shell.ok("SSL_CERT_FILE=ca.pem" + secure.replace("localhost", "ledger_log_1"));
        shell.expect(3, "not issued for other_log", "SSL_CERT_FILE=ca.pem" + secure.replace("localhost", "other_log"));
        shell.expect(3, "set SSL_CERT_FILE", secure.replace("localhost", "ledger_log_1"));
    }

    @Test
    void nginxsLimitOnARequestIsTooLarge() throws IOException {
        String host = overTls(log, Map.of("client_max_body_size 8m", "client_max_body_size 100"));
        shell.env("SSL_CERT_FILE", "ca.pem").ok("ledger init --log https://" + host);

        shell.expect(2, "[too_large]", "ledger anchor dist");
    }
}
