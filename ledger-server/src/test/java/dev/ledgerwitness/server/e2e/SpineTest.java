package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The product's main job, through the commands and a real server. */
class SpineTest {
    @TempDir
    Path dir;

    private TestCli signer;
    private TestCli verifier;

    private void sign(String pack, String options) throws IOException {
        Files.writeString(Files.createDirectory(dir.resolve(pack)).resolve("a.txt"), pack);
        signer.ok("sign " + pack + " " + options);
    }

    private void bothSay(int exit, String outcome, String pack) {
        signer.fails(exit, outcome, "verify " + pack + " --author acme");
        verifier.fails(exit, outcome, "verify " + pack + " --author acme");
    }

    @Test
    void aRevocationSplitsAKeysPacksIntoBeforeAndAfter() throws IOException {
        try (TestServer server = TestServer.start(dir.resolve("data"))) {
            signer = new TestCli(dir);
            signer.ok("init --log " + server.url() + " --token-file", server.tokenFile());
            verifier = new TestCli(dir)
                    .env("LEDGER_HOME", "second")
                    .env("LEDGER_POLICY", Files.copy(dir.resolve("home/policy"), dir.resolve("policy")));

            signer.ok("key generate --id old");
            signer.ok("key generate --id new");
            verifier.fails(1, "No token was sent", "registry pin --author 1 --key home/keys/old.key");
            signer.ok("registry pin --author 1 --name acme --key old");
            sign("v1", "--key old --author 1 --version 1 --anchor");
            bothSay(0, "VERIFIED", "v1");

            signer.ok("registry rotate --author 1 --new-key new --master-key 1-master --effective-from-version 9");
            signer.ok("registry revoke --author 1 --epoch 0 --reason superseded --master-key 1-master");
            bothSay(0, "VERIFIED", "v1");

            sign("backdated", "--key old --author 1 --version 2");
            signer.fails(1, "key_revoked", "anchor backdated");
            bothSay(1, "not_anchored", "backdated");
            bothSay(1, "key_revoked", "backdated --allow-unanchored");
            sign("v9", "--key new --author 1 --version 9");
            verifier.ok("anchor v9");

            long size = server.size();
            server.restart();
            assertThat(server.size()).isEqualTo(size).isEqualTo(5);
            assertThat(signer.ok("anchor v1").out()).contains("already anchored as entry 1");

            signer.ok(
                    "registry revoke --author 1 --epoch 0 --reason compromised --after 2020-01-01 --master-key 1-master");
            bothSay(1, "key_revoked", "v1");
            bothSay(0, "VERIFIED", "v9");
            assertThat(verifier.ok("search acme").out()).containsPattern("1 .* key_revoked .*\n4 .* good ");
        }
    }

    @Test
    void aSavedTokenGoesOnlyToTheLogThatItWasGivenFor() throws IOException {
        try (TestServer server = TestServer.start(dir.resolve("data"))) {
            signer = new TestCli(dir);
            signer.ok("init --log " + server.url() + " --token-file", server.tokenFile());
            signer.ok("key generate --id k");
            sign("p", "--key k");
            Files.writeString(dir.resolve("moved"), server.policy().text().replace("127.0.0.1", "localhost"));

            new TestCli(dir).env("LEDGER_POLICY", "moved").fails(1, "No token was sent", "anchor p");
            signer.ok("anchor p");
        }
    }
}
