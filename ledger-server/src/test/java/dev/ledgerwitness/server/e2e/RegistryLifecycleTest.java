package dev.ledgerwitness.server.e2e;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.cli.registry.RegistryCommand;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The key lifecycle through the real commands and a real server. */
class RegistryLifecycleTest {
    private static final String AS_MASTER = " --author acme --master-key master";

    @TempDir
    Path folder;

    private final TestClock clock = new TestClock();
    private TestServer server;
    private TestCli cli;

    @BeforeEach
    void start() throws IOException {
        server = TestServer.start(folder.resolve("data"), clock);
        cli = user("home").env("LEDGER_TOKEN", server.token());
        cli.env(
                "LEDGER_POLICY",
                Files.writeString(folder.resolve("policy"), server.policy().text()));
        List.of("old", "new", "master").forEach(id -> cli.ok("key generate --id", id));
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private TestCli user(String home) {
        return new TestCli(folder).with(RegistryCommand.class).clock(clock).env("LEDGER_HOME", folder.resolve(home));
    }

    private void pin() {
        cli.ok("registry pin --author 50001 --name acme --key old --master master");
    }

    private void pass(Duration time) {
        server.close();
        clock.advance(time);
        server.restart();
    }

    private TestCli.Result sign(String pack, String options) {
        try {
            Files.writeString(Files.createDirectories(folder.resolve(pack)).resolve("rules.yaml"), pack);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        clock.advance(Duration.ofSeconds(1));
        return cli.run("sign " + pack + " --id " + pack + " " + options);
    }

    private void signed(String pack, String options) {
        TestCli.Result result = sign(pack, options);
        assertThat(result.exit()).as(result.text()).isZero();
    }

    private List<String> due() {
        JsonObject author = cli.ok("registry show --json")
                .json()
                .list("authors", Json::asObject)
                .get(0);
        return author.list("due", item -> item.asObject().string("kind"));
    }

    private List<String> invalidated(String command) {
        return cli.ok(command + " --json")
                .json()
                .list("invalidated", pack -> pack.asObject().string("pack_id"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void afterAStaffDepartureVersionNineNeedsTheNewKey(boolean inFile) {
        String registry = inFile ? " --registry registry.json" : "";
        String anchor = inFile ? "" : " --anchor";
        cli = inFile ? user("no-log") : cli;
        List.of("50001", "150001").forEach(id -> cli.ok("key generate --id", id));
        cli.ok("registry pin --author 50001 --key 50001 --master 150001" + (inFile ? " --output registry.json" : ""));
        for (int version = 1; version <= 9; version++) {
            signed("v" + version, "--author 50001 --key 50001 --version " + version + anchor);
        }

        cli.ok("key generate --id 50002");
        TestCli.Result rotated = cli.ok("registry rotate --author 50001 --from-epoch 0 --to-epoch 1 --new-key 50002"
                + " --master-key 150001 --effective-from-version 9" + registry);
        signed("successor", "--author 50001 --key 50002 --version 9" + anchor);

        assertThat(rotated.err()).isEmpty();
        cli.ok("verify v1 v2 v3 v4 v5 v6 v7 v8 successor --author 50001" + registry);
        cli.fails(1, "version_outside_window", "verify v9 --author 50001" + registry);
    }

    @Test
    void aGraceEndsIsUndoneAndThenTheKeyIsRevoked() {
        pin();
        cli.ok("registry rotate --new-key new" + AS_MASTER);
        pass(Duration.ofDays(89));
        signed("in-grace", "--key old --anchor");
        assertThat(due()).isEmpty();

        pass(Duration.ofDays(1));
        assertThat(sign("late", "--key old --anchor").text()).contains("grace_expired");
        assertThat(due()).containsExactly("grace_over");

        cli.ok("registry reactivate --epoch 0" + AS_MASTER);
        signed("rolled-back", "--key old --anchor");
        cli.ok("registry deprecate --epoch 0 --grace 0s" + AS_MASTER);
        assertThat(invalidated("registry revoke --epoch 0 --reason superseded" + AS_MASTER))
                .isEmpty();

        cli.fails(1, "bad_transition", "registry reactivate --epoch 0" + AS_MASTER);
        cli.ok("verify in-grace rolled-back --author acme");
        assertThat(due()).isEmpty();
    }

    @Test
    void keysStayActiveSideBySideUntilTheyExpire() {
        cli.fails(2, "not in the future", "registry pin --author 1 --key old --expires 2026-01-01");
        cli.ok("registry pin --author 50001 --name acme --key old --master master --expires 2026-06-20");
        assertThat(due()).containsExactly("expiring");

        cli.ok("registry rotate --new-key new --keep-active" + AS_MASTER);
        assertThat(due()).isEmpty();
        assertThat(cli.ok("registry resolve --author acme --version 3").out()).contains("epoch 0", "epoch 1");

        pass(Duration.ofDays(20));
        assertThat(due()).containsExactly("expired");
        assertThat(cli.ok("registry resolve --author acme --version 3").out()).doesNotContain("epoch 0");
    }

    @Test
    void aLeakListsExactlyThePacksThatThenFail() {
        pin();
        signed("before", "--key old --anchor");
        String leak = clock.instant().plusMillis(1).toString();
        signed("during", "--key old --anchor");
        String revoke = "registry revoke --epoch 0 --reason compromised" + AS_MASTER;
        cli.fails(2, "needs --after", revoke);
        cli.fails(2, "in the future", revoke + " --after 2027-01-01");

        assertThat(invalidated(
                        "registry revoke --author acme --epoch 0 --reason compromised --dry-run --after " + leak))
                .containsExactly("during");
        cli.ok("verify during --author acme");
        assertThat(invalidated(revoke + " --after now")).isEmpty();
        assertThat(invalidated(revoke + " --after " + leak)).containsExactly("during");
        assertThat(invalidated(revoke + " --after " + leak))
                .as("a retry lists them again")
                .containsExactly("during");

        cli.ok("verify before --author acme");
        cli.fails(1, "key_revoked", "verify during --author acme");
        cli.fails(1, "key_revoked", "registry resolve --author acme --version 1");
        assertThat(invalidated("registry close --reason compromised --after 2026-01-01 --dry-run --author acme"))
                .containsExactly("before");
        cli.ok("registry rotate --new-key new" + AS_MASTER);
        cli.ok("resign during --key new --anchor");
        cli.ok("verify during --author acme");
    }

    @Test
    void aRevokedKeyComesBackOnlyUnderANewKidAndWithAWarning() {
        pin();
        cli.ok("registry revoke --epoch 0 --reason compromised --after now" + AS_MASTER);
        assertThat(due()).containsExactly("no_active_key");

        cli.fails(1, "kid_in_use", "registry rotate --new-key old" + AS_MASTER);
        assertThat(cli.ok("registry rotate --new-key old --kid old-again" + AS_MASTER)
                        .err())
                .contains("revoked as compromised in epoch 0");
        signed("again", "--key old --anchor");

        cli.ok("registry close --reason retired" + AS_MASTER);
        cli.fails(1, "author_closed", "registry rotate --new-key new" + AS_MASTER);
        cli.ok("verify again --author acme");
    }

    @Test
    void aMasterKeyNeverGoesOnline() throws IOException {
        TestCli safe = user("safe");
        safe.ok("key generate --id vault");
        String blind = " --author 50001 --master-key vault --origin " + server.origin() + " --statement-out ";
        for (String key : List.of("old", "new")) {
            cli.ok("key claim --author 50001 --master safe/keys/vault.pub --key " + key + " --output " + key
                    + ".claim");
        }

        safe.ok("registry pin --name acme --key old.claim" + blind + "pin.json");
        safe.fails(2, "needs --sequence", "registry rotate --new-key new.claim --to-epoch 1" + blind + "rotate.json");
        safe.ok("registry rotate --new-key new.claim --to-epoch 1 --sequence 1" + blind + "rotate.json");
        String revoke = "registry revoke --epoch 0 --reason compromised --in-advance";
        safe.fails(2, "--key or --fingerprint", revoke + blind + "revoke.json");
        safe.fails(2, "already exists", revoke + " --key old.claim" + blind + "pin.json");
        safe.ok(revoke + " --key old.claim" + blind + "revoke.json");
        assertThat(server.size()).isZero();

        cli.fails(1, "unknown_author", "registry submit rotate.json");
        cli.ok("registry submit pin.json");
        cli.ok("registry submit rotate.json");
        signed("early", "--key old --anchor");
        String saved = Files.readString(folder.resolve("revoke.json"));
        Files.writeString(folder.resolve("forged.json"), saved.replace("compromised", "retired"));
        Files.writeString(folder.resolve("revoke.json"), "\uFEFF" + saved.replace("\n", "\r\n"), UTF_16LE);
        cli.fails(1, "bad_signature", "registry submit forged.json");
        cli.ok("registry submit revoke.json");

        assertThat(sign("stolen", "--key old --anchor").text()).contains("key_revoked");
        assertThat(due()).containsExactly("no_cutoff");
        for (String file : List.of("pin.json", "rotate.json", "revoke.json")) {
            assertThat(cli.ok("registry submit", file).out()).contains("already has");
        }
    }

    @Test
    void aStatementIsBuiltFromTheReplicaAndIsGoodForOneLog() {
        pin();
        cli.ok("registry rotate --new-key new --statement-out here.json" + AS_MASTER);
        cli.ok("registry close --reason retired --author 50001 --master-key master --origin other.test/log"
                + " --statement-out there.json");

        cli.fails(1, "wrong_origin", "registry submit there.json");
        assertThat(cli.ok("registry submit here.json --dry-run").out()).contains("Would log the rotation");
        assertThat(server.size()).isOne();
        assertThat(cli.ok("registry submit here.json").out()).contains("epoch 1  new  active");
    }

    @Test
    void aFileIsPublishedWholeOrNotAtAllAndExportsToTheSameBytes() throws IOException {
        TestCli other = user("other");
        List.of("second", "third").forEach(id -> other.ok("key generate --id", id));
        String inFile = " --author 50001 --master-key master --registry r.json --effective-from-version ";
        cli.ok("registry pin --author 50001 --key old --master master --output r.json");
        cli.ok("registry rotate --new-key other/keys/second.pub" + inFile + "5");
        cli.ok("registry revoke --epoch 0 --reason retired" + inFile + "3");
        cli.ok("registry rotate --new-key other/keys/third.pub" + inFile + "9");
        cli.ok("registry rotate --new-key old" + inFile + "12");
        String publish = "registry publish --registry r.json --author 50001 --name acme";

        assertThat(cli.fails(2, "missing", publish).err())
                .contains("epoch 1", "epoch 2")
                .doesNotContain("epoch 0");
        assertThat(server.size()).isZero();
        cli.ok(publish + " --key other/keys/second.key --key other/keys/third.key");

        assertThat(cli.ok("registry export").out()).isEqualTo(Files.readString(folder.resolve("r.json")));
        cli.fails(2, "--force", "registry export --output r.json");
        assertThat(cli.ok("registry export --format issuer --author acme")
                        .json()
                        .string("issuer_id"))
                .isEqualTo("acme");
        cli.ok("registry pin --author 50001 --key old --master new --output rival.json");
        cli.fails(1, "pin_mismatch", "registry publish --registry rival.json --author 50001");
    }
}
