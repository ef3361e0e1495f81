package dev.ledgerwitness.client.internal.verify.pack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.internal.registry.Burn;
import dev.ledgerwitness.proofs.note.Policy;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Verifies the packs of the worked log of recoveries, with a replica that is synced from its tiles. */
class WorkedRecoveriesTest {
    private static final Path LOG = Path.of(System.getProperty("project.root"), "proofs/src/test/resources/recovery");

    @TempDir
    Path folder;

    private JsonObject expected;
    private Clock clock;
    private TestCli cli;

    @BeforeEach
    void sync() throws IOException {
        expected = Json.parse(Files.readAllBytes(LOG.resolve("expected.json"))).asObject();
        clock = Clock.fixed(expected.string("now", Timestamps::parse), ZoneOffset.UTC);
        cli = new TestCli(folder).clock(clock).env("LEDGER_POLICY", LOG.resolve("policy"));
        cli.ok("sync --log", LOG);
    }

    private String verdict(Path pack, String options) {
        JsonObject report =
                cli.run("verify --json " + options + " --log", LOG, pack).json();
        return report.findNonNull("code", Json::asString).orElse("good");
    }

    private Path signedBy(String key) throws IOException {
        Path pack = Files.createDirectories(folder.resolve("by-" + key));
        Files.writeString(pack.resolve("data.txt"), key);
        Files.write(
                folder.resolve(key + ".key"),
                KeyFiles.encodePrivate(
                        SigningKey.fromSeed(Hash.sha256(key.getBytes(UTF_8)).bytes())));
        cli.ok("sign --key " + key + ".key", pack);
        return pack;
    }

    @Test
    void everyPackHasItsVerdict() {
        assertThat(expected.list("anchors", Json::asObject))
                .hasSize(10)
                .allSatisfy(anchor -> assertThat(verdict(LOG.resolve("packs/" + anchor.string("pack")), "--any-signer"))
                        .as(anchor.string("pack"))
                        .isEqualTo(anchor.string("judgement")));
    }

    @Test
    void everyKeyHasItsVerdictAtPresent() throws IOException {
        JsonObject keys = expected.object("keys_at_present");
        assertThat(keys.members()).hasSize(4);
        for (String key : keys.members().keySet()) {
            assertThat(verdict(signedBy(key), "--any-signer --allow-unanchored"))
                    .as(key)
                    .isEqualTo(keys.string(key));
        }
    }

    /** This reads the line of the report that {@code --master} decides. Author 4 is closed, and has no pack that gets so far. */
    @Test
    void eachMasterKeyHoldsWhereItShould() throws IOException {
        Map<String, Path> packs = Map.of(
                "1",
                LOG.resolve("packs/v1"),
                "2",
                LOG.resolve("packs/sibling"),
                "666",
                LOG.resolve("packs/lookalike"),
                "4",
                signedBy("ci-4"),
                "5",
                signedBy("ci-5"),
                "667",
                signedBy("thief-3"));

        assertThat(expected.list("under_master", Json::asObject)).hasSize(9).allSatisfy(claim -> {
            String master = expected.object("fingerprints").string(claim.string("master"));
            Path pack = packs.get(claim.string("author"));
            boolean holds = claim.get("holds", Json.Literal.TRUE::equals);
            JsonObject report = cli.run("verify --json --allow-unanchored --master " + master + " --log", LOG, pack)
                    .json();
            assertThat(report.object("signer").string("author")).isEqualTo(claim.string("author"));
            try (LogClient log = new LogClient(
                    Policy.parse(Files.readAllBytes(LOG.resolve("policy"))),
                    folder.resolve("home/replicas"),
                    Optional.empty(),
                    Optional.empty(),
                    Http.DEFAULT,
                    clock)) {
                Optional<Burn> burn = log.read(
                        view -> view.burnAgainst(AuthorId.parse(claim.string("author")), Hash.fromHex(master)));
                assertThat(burn.isPresent())
                        .as("%s", claim)
                        .isEqualTo(!holds && !claim.string("master").equals("heir"));
            }
            List<String> status = claim.string("author").equals("4") ? List.of() : List.of(holds ? "passed" : "failed");
            assertThat(report.list("checks", Json::asObject))
                    .as("%s", claim)
                    .filteredOn(check -> check.string("name").equals("signer"))
                    .map(check -> check.string("status"))
                    .isEqualTo(status);
        });
    }

    @Test
    void aWithdrawnPackGivesTheReasonAndAFormerMasterKeyThePresentOne() {
        JsonObject keys = expected.object("fingerprints");

        cli.fails(1, "withdrew this pack as superseded", "verify --author acme --log", LOG, LOG.resolve("packs/v2"));
        assertThat(cli.ok("verify --master " + keys.string("master-1") + " --log", LOG, LOG.resolve("packs/v1"))
                        .text())
                .contains("replaced as compromised in entry 10; the present one is " + keys.string("fourth"));
    }

    @Test
    void aMonitorFindsNoFaultAndAnnouncesEachWait() {
        List<JsonObject> lines = cli.ok("monitor --once --json --watch 1 --watch 3 --log", LOG)
                .out()
                .lines()
                .map(line -> Json.parse(line).asObject())
                .toList();

        assertThat(lines.get(lines.size() - 1).string("verdict")).isEqualTo("ok");
        assertThat(lines)
                .filteredOn(event -> event.has("takes_effect_at"))
                .allMatch(event -> event.string("message").contains("THEY TAKE EFFECT ON 2026-01-"))
                .map(event -> event.natural("index") + " " + event.string("takes_effect_at"))
                .containsExactly("21 2026-01-28T01:00:00.000Z", "22 2026-01-30T00:00:00.000Z");
    }
}
