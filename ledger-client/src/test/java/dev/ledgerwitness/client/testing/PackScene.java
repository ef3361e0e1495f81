package dev.ledgerwitness.client.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackLocation;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.ProofFile;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A log that may lie, an author {@code acme} whose key {@code k1} is pinned in it, and a user who trusts it. */
public abstract class PackScene {
    @TempDir
    protected Path dir;

    protected final TestClock clock = new TestClock();
    protected FakeLog log;
    protected TestAuthor acme;
    protected TestCli cli;

    @BeforeEach
    final void startScene() {
        log = new FakeLog(clock);
        acme = log.author(7, "acme");
        log.append(acme.pin("k1"));
        cli = user("home");
    }

    @AfterEach
    final void endScene() {
        log.close();
    }

    protected TestCli user(String home) {
        return withoutLog(home).env("LEDGER_POLICY", log.writePolicy(dir.resolve("policy")));
    }

    protected TestCli withoutLog(String home) {
        return new TestCli(dir).clock(clock).env("LEDGER_HOME", dir.resolve(home));
    }

    /** Signs a new folder with the named key, a second after whatever came before. */
    protected Path sign(String name, String key, String... options) {
        clock.advance(Duration.ofSeconds(1));
        write(name + "/data.txt", "the content of " + name + "\n");
        cli.ok("sign " + name + " --key " + keyFile(key), (Object[]) options);
        return dir.resolve(name);
    }

    protected Path anchored(String name, String key, String... options) {
        Path pack = sign(name, key, options);
        cli.ok("anchor " + name);
        clock.advance(Duration.ofSeconds(1));
        return pack;
    }

    /** Writes the key's file, and returns its name. */
    protected String keyFile(String key) {
        write(key + ".key", KeyFiles.encodePrivate(TestAuthor.key(key)));
        return key + ".key";
    }

    protected Anchor anchorOf(String pack) {
        return IntactPack.check(PackLocation.find(dir.resolve(pack)), HashProgress.NONE)
                .manifest()
                .anchor();
    }

    protected void giveProof(String pack, ProofFile proof) {
        write(pack + "/_unsigned/ledger.tlog-proof", proof.text());
    }

    protected Path write(String file, String text) {
        return write(file, text.getBytes(UTF_8));
    }

    protected Path write(String file, byte[] bytes) {
        DurableFiles.replace(dir.resolve(file), bytes);
        return dir.resolve(file);
    }

    protected String read(String file) {
        return new String(InputFiles.read(dir.resolve(file), 1 << 20), UTF_8);
    }

    /** Verifies, and holds the verdict, the code and the exit status to one another. */
    protected static JsonObject verdict(TestCli user, String arguments, String verdict, String code) {
        TestCli.Result result = user.run("verify --json " + arguments);
        JsonObject json = result.json();
        assertThat(json.string("verdict")).as(result.text()).isEqualTo(verdict);
        assertThat(json.findNonNull("code", Json::asString).orElse(null))
                .as(result.text())
                .isEqualTo(code);
        assertThat(result.exit())
                .isEqualTo(Map.of("verified", 0, "rejected", 1, "undecided", 3).get(verdict));
        return json;
    }

    protected JsonObject verified(String arguments) {
        return verdict(cli, arguments, "verified", null);
    }

    /** Returns the message. */
    protected String rejected(String code, String arguments) {
        return verdict(cli, arguments, "rejected", code).string("message");
    }

    protected String undecided(String code, String arguments) {
        return verdict(cli, arguments, "undecided", code).string("message");
    }

    /** For input that cannot be used, and says nothing against the pack. */
    protected String notJudged(String code, String arguments) {
        JsonObject json = cli.fails(2, code, "verify --json " + arguments).json();
        assertThat(json.string("verdict")).isEqualTo("undecided");
        return json.string("message");
    }

    protected static String warnings(JsonObject verdict) {
        return String.join("\n", verdict.list("warnings", Json::asString));
    }
}
