package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.server.testing.Shell;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The guide to verifying with no network, with a real log that is gone by the time of the verification. */
class AirGapGuideIT {
    private static final String PAGE = "docs/verifiers/air-gap.md";

    @TempDir
    Path dir;

    private static String steps(String name) throws IOException {
        return "set -e\n" + Shell.codeBlock(PAGE, "sh " + name);
    }

    @Test
    void theGuidesStepsWork() throws IOException {
        Shell shell = new Shell(dir).env("PATH", dir.resolve("bin") + ":" + System.getenv("PATH"));
        try (TestServer log = TestServer.start(dir.resolve("data"))) {
            Files.writeString(dir.resolve("ledger.policy"), log.policy().text());
            Files.writeString(Files.createDirectory(dir.resolve("dist")).resolve("a.txt"), "a");
            TestCli signer = new TestCli(dir).env("LEDGER_HOME", "signer").env("LEDGER_TOKEN", log.token());
            shell.env(
                    "FINGERPRINT",
                    signer.ok("key generate --id ci --json").json().string("fingerprint"));
            signer.ok("registry pin --author 1 --name acme --key ci --policy ledger.policy");
            signer.ok("sign dist --key ci --anchor --policy ledger.policy");
            signer.ok("key generate --id other");
            signer.ok("registry pin --author 2 --key other --policy ledger.policy");

            shell.env("LEDGER_HOME", "outside").expect(0, "Exported to ledger.export", steps("outside"));
        }

        assertThat(shell.env("LEDGER_HOME", "inside").ok(steps("inside")).text())
                .containsPattern("VERIFIED dist \\(tier T2\\) as of [0-9: -]+ UTC\n")
                .doesNotContain("warn");
        shell.expect(0, "was not checked for consistency", steps("import"));
        assertThat(shell.env("LEDGER_HOME", "nowhere").ok(steps("receipt")).text())
                .contains("revocations were not checked", "VERIFIED dist (tier T0)");
        assertThat(dir.resolve("nowhere")).doesNotExist();
    }
}
