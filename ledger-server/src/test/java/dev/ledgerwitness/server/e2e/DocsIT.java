package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.TestServer;
import dev.ledgerwitness.server.testing.Tour;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual's examples, run as they are written. */
class DocsIT {
    @TempDir
    Path dir;

    @Test
    void theReadmesTour() throws IOException {
        Shell shell = new Shell(dir);
        List<String> launcher = List.of(dir.resolve("bin/ledger-server").toString());
        try (ServerProcess server =
                ServerProcess.launch(launcher, dir.resolve("data"), Map.of()).awaitReady()) {
            Tour.run(shell, server);
        }
    }

    @Test
    void theJavaExample() throws IOException {
        try (TestServer server = TestServer.start(dir.resolve("data"))) {
            Files.writeString(Files.createDirectory(dir.resolve("dist")).resolve("a.txt"), "a");
            Files.writeString(dir.resolve("ledger.policy"), server.policy().text());
            TestCli cli = new TestCli(dir).env("LEDGER_POLICY", "ledger.policy").env("LEDGER_TOKEN", server.token());
            cli.ok("key generate --id ci");
            cli.ok("registry pin --author 1 --name acme --key ci");
            cli.ok("sign dist --key ci");
            Files.writeString(dir.resolve("Example.java"), Shell.codeBlock("docs/verifiers/java-api.md", "java"));

            String out = new Shell(dir)
                    .env("CLASSPATH", Shell.ROOT.resolve("ledger-client/target/ledger.jar"))
                    .ok("\"$JAVA_HOME/bin/java\" -XX:TieredStopAtLevel=1 Example.java")
                    .out();
            assertThat(out).isEqualTo("Anchored as entry 1\nVERIFIED: every check passed\n");
        }
    }

    @Test
    void pathsWithSpacesAndAccentsWorkInAnyLocaleThroughALinkToTheLauncher() {
        Shell shell = new Shell(dir).env("LC_ALL", "C").env("ROOT", Shell.ROOT);
        shell.ok("""
                set -e
                export LEDGER_HOME='ma clé'
                mkdir 'été 1' && echo x > 'été 1/naïve 文.txt'
                ln -s "$ROOT/bin/ledger" ledger
                ./ledger key generate --id k
                ./ledger sign 'été 1' --key k
                grep 'naïve 文.txt' 'été 1/pack_manifest.json'
                """);
        shell.env("LC_ALL", "de_DE.ISO-8859-1")
                .expect(0, "VERIFIED été 1", "./ledger verify 'été 1' --any-signer && rm ledger");
    }
}
