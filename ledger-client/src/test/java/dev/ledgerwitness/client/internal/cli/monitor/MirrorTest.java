package dev.ledgerwitness.client.internal.cli.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.source.LogSource;
import dev.ledgerwitness.client.internal.log.source.TileLog;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MirrorTest extends MonitorFixture {
    private List<String> files(String mirror) throws IOException {
        Path root = folder.resolve(mirror);
        try (Stream<Path> all = Files.exists(root) ? Files.walk(root) : Stream.empty()) {
            return all.filter(Files::isRegularFile)
                    .map(file -> root.relativize(file).toString().replace('\\', '/'))
                    .toList();
        }
    }

    private SignedCheckpoint mirrored() {
        return TileReader.in(folder.resolve("copy")).checkpoint();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"0/000", "0/001", "0/002.p/8", "1/000.p/2", "entries/000", "entries/001", "entries/002.p/8"})
    void noDamagedOrMissingTileReachesTheDisk(String tile) throws IOException {
        log.appendAnchors(520);
        String path = "/tile/" + tile;
        corrupt(path);
        assertThat(once(3, "--mirror copy").event("damaged_tile").string("message"))
                .contains("tile/" + tile);
        assertThat(files("copy")).doesNotContain("checkpoint", "tile/" + tile);

        log.override(path, 404, "gone");
        assertThat(once(3, "--mirror copy").event("missing_tile").string("message"))
                .contains(path);

        log.restore(path);
        once(0, "--mirror copy");
        assertThat(files("copy"))
                .hasSize(8)
                .allSatisfy(file -> assertThat(folder.resolve("copy").resolve(file))
                        .hasBinaryContent(Http.DEFAULT
                                .get(URI.create(log.url() + "/" + file), 1 << 20)
                                .body()));
    }

    @Test
    void takesRenewedCheckpointsAndNeverAnOlderOne() {
        log.appendAnchors(2);
        SignedCheckpoint first = log.checkpoint();
        quiet("--mirror copy");
        tick();
        quiet("--mirror copy");
        SignedCheckpoint renewed = log.checkpoint();
        assertThat(mirrored()).isEqualTo(renewed);
        log.replay(first);
        quiet("--mirror copy --state new");
        assertThat(mirrored()).isEqualTo(renewed);
    }

    @Test
    void anOlderSizeStaysReadableAndItsPartialTilesGoOnceFullOnesExist() throws IOException {
        log.appendAnchors(5);
        SignedCheckpoint old = log.checkpoint();
        quiet("--mirror copy");
        LogSource mirror = new TileLog(TileReader.in(folder.resolve("copy")));
        for (int added : new int[] {5, 250}) {
            log.appendAnchors(added);
            quiet("--mirror copy");
            assertThat(mirror.proof(2, old).text()).isEqualTo(log.proof(2, old).text());
        }
        assertThat(files("copy"))
                .noneMatch(file -> file.startsWith("tile/entries/000.p") || file.startsWith("tile/0/000.p"));
    }

    @Test
    void aMirrorThatIsAddedLaterIsFilledAndOneThatWasCutShortIsResumed() {
        log.appendAnchors(1100);
        quiet();
        log.override("/tile/entries/003", 503, "busy");
        once(3, "--mirror copy");
        log.restore("/tile/entries/003");
        log.resetCounts();
        quiet("--mirror copy");
        assertThat(log.requests())
                .contains("/tile/entries/003")
                .doesNotContain("/tile/entries/001", "/tile/entries/002");
        quiet("--log copy --state second");
    }

    @Test
    void stopsAtTheLastHonestCheckpoint() {
        log.append(acme.pin("k1"));
        quiet("--mirror copy");
        SignedCheckpoint honest = log.checkpoint();
        log.append(TestAuthor.anchor("k1", "p"), clock.instant(), Optional.empty());
        once(1, "--mirror copy");
        once(1, "--mirror copy");
        assertThat(mirrored()).isEqualTo(honest);
    }

    @Test
    void aNewMonitorHoldsTheLogToItsMirror() throws IOException {
        log.appendAnchors(3);
        quiet("--mirror copy");
        List<String> before = files("copy");
        tick();
        log.rollBackTo(1);
        log.appendAnchors(5);
        assertThat(once(1, "--mirror copy --state new").event("forked").string("message"))
                .contains("the mirror's");
        assertThat(files("copy")).isEqualTo(before);
    }

    @Test
    void refusesTheMirrorOfAnotherLog() {
        quiet("--mirror copy");
        try (FakeLog other = new FakeLog("other.test/log", clock)) {
            cli.fails(
                    2,
                    "is not a mirror of this log",
                    "monitor --once --mirror copy --policy",
                    other.writePolicy(folder.resolve("p2")));
        }
    }
}
