package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.cli.registry.RegistryCommand;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands of registry.md, registry-files.md, recovery.md and key-leak.md in docs/signers as they are written. */
class RegistryManualTest {
    private static final Pattern BLOCK = Pattern.compile("```sh\n(.*?)```", Pattern.DOTALL);

    @TempDir
    Path folder;

    private TestServer server;
    private TestCli cli;

    @BeforeEach
    void start() throws IOException {
        TestClock clock = new TestClock();
        server = TestServer.start(folder.resolve("data"), clock, "origin=log.example.com/ledger");
        cli = new TestCli(folder).with(RegistryCommand.class).clock(clock).env("LEDGER_TOKEN", server.token());
        cli.ok("init --log", server.url());
        Files.writeString(Files.createDirectory(folder.resolve("dist")).resolve("app"), "built");
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private void follow(String page, String heading, String fingerprint) throws IOException {
        String text = Files.readString(Path.of(System.getProperty("project.root"), "docs", page));
        String section = text.split("\n## " + heading + "\n")[1].split("\n## ")[0];
        List<String> commands = BLOCK.matcher(section)
                .results()
                .flatMap(block -> block.group(1).replace("\\\n", "").lines())
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .toList();
        assertThat(commands).isNotEmpty();
        commands.forEach(line -> cli.ok(line.replaceFirst("^ledger ", "").replace("\"$FINGERPRINT\"", fingerprint)));
    }

    private void follow(String page, String heading) throws IOException {
        follow(page, heading, "");
    }

    private void generate(String... ids) {
        Stream.of(ids).forEach(id -> cli.ok("key generate --id", id));
    }

    private List<String> statuses() {
        JsonObject author = cli.ok("registry show --json")
                .json()
                .list("authors", Json::asObject)
                .get(0);
        return author.list("epochs", epoch -> epoch.asObject().string("status"));
    }

    @Test
    void theLifeOfAKey() throws IOException {
        follow("signers/registry.md", "The life of a key");

        assertThat(statuses()).containsExactly("revoked", "active");
    }

    @Test
    void anOfflineMasterKey() throws IOException {
        generate("ci", "ci-2", "master");
        Path keys = folder.resolve("home/keys");
        Files.copy(keys.resolve("master.pub"), folder.resolve("master.pub"));
        cli.ok("registry pin --author 50001 --name acme --key ci --master master");

        Hash next = Hash.sha256(Files.readAllBytes(keys.resolve("ci-2.pub")));
        follow("signers/registry.md", "A master key that stays offline", next.hex());
        cli.ok("registry submit revoke-1.json");

        assertThat(statuses()).containsExactly("deprecated", "revoked");
    }

    @Test
    void aRegistryFileGoesToTheLogAndBack() throws IOException {
        generate("ci", "ci-2", "master");

        follow("signers/registry-files.md", "Registry files");

        assertThat(folder.resolve("exported.json")).hasSameBinaryContentAs(folder.resolve("registry.json"));
    }

    @Test
    void aSigningKeyLeaksAndThenTheMasterKey() throws IOException {
        generate("ci");
        cli.ok("registry pin --author 50001 --name acme --key ci");
        cli.ok("registry export --output registry.json");
        cli.ok("sign dist --key ci --anchor");

        follow("signers/key-leak.md", "A signing key");
        cli.ok("verify dist --author acme");

        follow("signers/key-leak.md", "A master key, with no recovery keys");
        cli.fails(1, "key_revoked", "verify dist --author acme");
    }

    @Test
    void custodiansReplaceAMasterKey() throws IOException {
        generate("ci", "ann", "bob", "cy");
        for (String name : List.of("ann.pub", "bob.pub", "cy.pub")) {
            Files.copy(folder.resolve("home/keys").resolve(name), folder.resolve(name));
        }

        follow("signers/recovery.md", "Name recovery keys");
        cli.ok("sign dist --key ci --anchor");
        follow("signers/recovery.md", "Replace the master key");
        follow("signers/key-leak.md", "A master key, with recovery keys");

        assertThat(cli.ok("registry show").out()).contains("replaced as superseded", "replaced as compromised");
    }

    @Test
    void aPackIsWithdrawn() throws IOException {
        generate("ci");
        cli.ok("registry pin --author 50001 --name acme --key ci");
        cli.ok("sign dist --key ci --anchor");

        follow("signers/registry.md", "Withdrawing a pack");

        cli.fails(1, "pack_withdrawn", "verify dist --author acme");
    }
}
