package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.await;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.keyfiles.KeyFiles;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import dev.ledgerwitness.server.internal.data.KeyLocation;
import dev.ledgerwitness.server.testing.ServerCli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Replays the submissions of each worked log through the real sequencer. */
class WorkedLogsTest {
    private static final Path RESOURCES = Path.of(System.getProperty("project.root"), "proofs/src/test/resources");

    @TempDir
    Path folder;

    @ParameterizedTest(name = "{0}, restarting every {3} steps")
    @CsvSource({
        "format-v1, 55, 14, 1000",
        "format-v1, 55, 14, 7",
        "recovery, 59, 10, 1000",
        "recovery, 59, 10, 3",
        "delegation, 23, 1, 1000",
        "delegation, 23, 1, 2"
    })
    void givesEveryOutcomeAndTheSameBytes(String name, int submissions, int packs, int restartEvery)
            throws IOException {
        Path vectors = RESOURCES.resolve(name);
        TwoClocks clock = new TwoClocks(Logs.START);
        LogSettings settings = Logs.settings()
                .logKeys(List.of(new KeyLocation.InFile(keyFile("log"))))
                .witnessKeys(List.of(new KeyLocation.InFile(keyFile("witness"))))
                .build();
        Path data = folder.resolve("data");
        Startup.init(data, settings, clock);
        List<String> steps = Files.readAllLines(vectors.resolve("steps.jsonl"));
        assertThat(steps).hasSize(submissions);
        for (int first = 0; first < steps.size(); first += restartEvery) {
            try (Ledger log = Logs.open(data, settings, clock)) {
                steps.stream()
                        .skip(first)
                        .limit(restartEvery)
                        .forEach(step -> replay(log, clock, Json.parse(step).asObject()));
            }
        }

        JsonObject expected =
                Json.parse(Files.readAllBytes(vectors.resolve("expected.json"))).asObject();
        clock.advance(Duration.between(clock.instant(), expected.string("now", Timestamps::parse)));
        try (Ledger log = Logs.open(data, settings, clock)) {
            LogView view = log.view();
            assertThat(vectors.resolve("policy"))
                    .hasContent(log.policy(Optional.empty()).text());
            assertThat(vectors.resolve("checkpoint")).hasBinaryContent(view.checkpointBytes());
            assertThat(view.entries(0, 1000).items())
                    .map(Leaf::toString)
                    .isEqualTo(Files.readAllLines(vectors.resolve("leaves.jsonl")));
            for (String tile : List.of("tile/0/000.p/" + view.size(), "tile/entries/000.p/" + view.size())) {
                assertThat(vectors.resolve(tile)).hasBinaryContent(view.tile(Tile.parse(tile)));
            }
            assertThat(expected.list("anchors", Json::asObject))
                    .hasSize(packs)
                    .allSatisfy(anchor -> assertThat(
                                    vectors.resolve("packs/" + anchor.string("pack") + "/_unsigned/ledger.tlog-proof"))
                            .hasBinaryContent(
                                    view.proof(anchor.natural("index")).text().getBytes(UTF_8)));
        }
        assertThat(new ServerCli(folder).ok("fsck --data data").text()).doesNotContain("warning");
    }

    private static void replay(Ledger log, TwoClocks clock, JsonObject step) {
        clock.advance(Duration.between(clock.instant(), step.string("at", Timestamps::parse)));
        byte[] body = step.object("body").compact().getBytes(UTF_8);
        JsonObject outcome = new JsonObject();
        try {
            Receipt receipt = await(
                    step.string("post").equals("/v1/anchors")
                            ? log.anchor(VerifiedManifest.verify(body).anchor(), true)
                            : log.submit(SignedStatement.parse(body)));
            Logs.verify(log.policy(Optional.empty()), receipt.proof());
            outcome.put("index", receipt.leaf().index()).put("new", receipt.isNew());
        } catch (LedgerException e) {
            outcome.put("code", e.code().wireName());
        }
        assertThat(outcome).as(step.string("note")).isEqualTo(step.object("expect"));
    }

    private Path keyFile(String name) throws IOException {
        return Files.write(folder.resolve(name), KeyFiles.encodePrivate(Logs.key(name)));
    }
}
