package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import dev.ledgerwitness.server.testing.Nginx;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's reverse proxy, in front of a log that trusts it. */
class LogBehindNginxTest {
    private static final String PAGE = "docs/operators/reverse-proxy.md";

    @TempDir
    Path folder;

    private Shell shell;
    private TestServer log;
    private Nginx proxy;

    @BeforeEach
    void start() throws IOException {
        Nginx.assumeInstalled("openssl", "curl");
        shell = new Shell(folder);
        shell.ok("openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
                + " -keyout privkey.pem -out fullchain.pem");
        log = TestServer.start(folder.resolve("data"), "trusted_proxies=127.0.0.1", "limits.writes_per_second=1");
        proxy = Nginx.start(
                folder,
                PAGE,
                Map.of("/etc/ledger-server/", "", "127.0.0.1:8080", log.url().getAuthority()));
    }

    @AfterEach
    void stop() {
        if (proxy != null) {
            proxy.close();
        }
        if (log != null) {
            log.close();
        }
    }

    /** Sends the file {@code body}, saves the reply as {@code reply}, and returns the status. */
    private String post(String path, String options) {
        return shell.ok("curl -q -sS --noproxy '*' --cacert fullchain.pem --data-binary @body -o reply"
                        + " -w '%{http_code}' " + options + " https://" + proxy.address() + path)
                .out();
    }

    @Test
    void aTokenAndTheLargestManifestGetThrough() throws IOException {
        TestAuthor author = new TestAuthor(log.origin(), 1);
        Files.write(folder.resolve("body"), author.pin());
        assertThat(post("/v1/statements", "-H 'Authorization: Bearer " + log.token() + "'"))
                .isEqualTo("201");

        byte[] manifest = author.manifest("large");
        byte[] padded = Arrays.copyOf(manifest, VerifiedManifest.MAX_BYTES);
        Arrays.fill(padded, manifest.length, padded.length, (byte) ' ');
        Files.write(folder.resolve("body"), padded);
        assertThat(post("/v1/anchors", "-H 'Accept: text/plain'")).isEqualTo("201");
        assertThat(ProofFile.parse(Files.readAllBytes(folder.resolve("reply"))).index())
                .isEqualTo(1);
    }

    @Test
    void eachClientHasItsOwnRateAndCannotClaimAnothers() throws IOException {
        assumeTrue(System.getProperty("os.name").equals("Linux"), "only Linux has all of 127.0.0.0/8 on loopback");
        Files.write(folder.resolve("body"), TestAuthor.pinned(log, 1).manifest("pack"));

        List<String> fromMany = IntStream.range(10, 20)
                .mapToObj(i -> post("/v1/anchors", "--interface 127.0.0." + i))
                .toList();
        List<String> fromOne = IntStream.range(10, 20)
                .mapToObj(i -> post("/v1/anchors", "--interface 127.0.0.2 -H 'X-Forwarded-For: 192.0.2." + i + "'"))
                .toList();

        assertThat(fromMany).containsOnly("201", "200");
        assertThat(fromOne).containsOnly("200", "429");
    }
}
