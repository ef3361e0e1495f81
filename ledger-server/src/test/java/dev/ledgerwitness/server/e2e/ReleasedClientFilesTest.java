package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.server.testing.Released;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every release must open what the client of 1.0.0 wrote, so the archive is never made again. It holds a home (test
 * keys, a replica and a monitor's state), a registry file, two packs with their proofs, and their log. The key
 * {@code old} anchored both packs, and was then revoked from a time between them.
 */
class ReleasedClientFilesTest {
    private final TestClock clock = new TestClock(Instant.parse("2026-12-21T16:09:00Z"));
    private Path folder;
    private TestCli cli;

    @BeforeEach
    void unpack(@TempDir Path temporary) throws IOException {
        folder = temporary.resolve("released");
        Released.unpack("client-1.0.0", folder);
        cli = new TestCli(folder).clock(clock);
    }

    @Test
    void theReplicaAloneGivesTheSameVerdicts() {
        cli.ok("verify good --author acme --offline --require-tier T2");
        cli.fails(1, "key_revoked", "verify stolen --author acme --offline");
        assertThat(cli.ok("registry resolve --registry registry.json --author 1 --version 1")
                        .out())
                .contains("3212ce05a157394b07f18f3e451c19a4ddf24f456dfe7cbdeb9cd15f807c74ca");
    }

    @Test
    void theKeysTheReplicaAndTheMonitorGoOnWithTheirLog() throws IOException {
        try (TestServer server = TestServer.start(folder.resolve("data"), clock)) {
            Released.pointAt(server, folder.resolve("home/policy"));

            cli.env("LEDGER_PASSPHRASE", "test passphrase").ok("resign stolen --key new --anchor");
            cli.ok("registry deprecate --author acme --epoch 1 --master-key 1-master");
            cli.ok("verify good stolen --author acme");
            assertThat(cli.ok("monitor --once --watch acme").text())
                    .contains("entry 5,", "entry 6,", "7 of 7 entries")
                    .doesNotContain("entry 4,");
        }
    }
}
