package dev.ledgerwitness.proofs.merkle;

import static dev.ledgerwitness.proofs.Fixtures.assertMalformed;
import static dev.ledgerwitness.proofs.Fixtures.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.Code;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TileTest {
    @ParameterizedTest
    @CsvSource({
        "0, 0, 256, tile/0/000",
        "1, 1000, 5, tile/1/x001/000.p/5",
        "-1, 1234067, 255, tile/entries/x001/x234/067.p/255"
    })
    void hasOnePath(int level, long index, int width, String path) {
        assertThat(new Tile(level, index, width).path()).isEqualTo(path);
        assertThat(Tile.parse(path)).isEqualTo(new Tile(level, index, width));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "tile/00/000",
                "tile/64/000",
                "tile/0/0",
                "tile/0/x000/001",
                "tile/0/001/002",
                "tile/0/000.p/0",
                "tile/0/000.p/256",
                "tile/0/000.p/05",
                "tile/0/000/",
                "tile/0/../000",
                "tile/0/x999/x999/x999/x999/x999/x999/999"
            })
    void refusesAnyOtherSpelling(String path) {
        assertMalformed("tile", () -> Tile.parse(path));
    }

    @Test
    void aTreeHasFullTilesThenOnePartialTileAtEachLevel() {
        assertThat(Tile.at(0, 272, 70_000)).contains(new Tile(0, 272, 256));
        assertThat(Tile.at(0, 273, 70_000)).contains(new Tile(0, 273, 112));
        assertThat(Tile.at(1, 1, 70_000)).contains(new Tile(1, 1, 17));
        assertThat(Tile.at(2, 0, 70_000)).contains(new Tile(2, 0, 1));
        assertThat(Tile.at(0, 1, 256)).isEmpty();
        assertThat(Tile.at(8, 0, Long.MAX_VALUE)).isEmpty();
        assertThat(new Tile(0, 273, 112).isWithin(70_000)).isTrue();
        assertThat(new Tile(0, 273, 113).isWithin(70_000)).isFalse();
    }

    @Test
    void refusesATileOfTheWrongLength() {
        assertMalformed(
                "tile/0/000.p/2 has 64 bytes, not 63", () -> new TileHashes(2, tile -> new byte[63]).subtree(0, 0));
    }

    @Test
    void aBundleHoldsExactlyItsWidth() {
        byte[] bundle = EntryBundle.encode(List.of(new byte[65_535], new byte[0]));
        assertThat(EntryBundle.decode(bundle, 2)).containsExactly(new byte[65_535], new byte[0]);
        assertMalformed("2 bytes after", () -> EntryBundle.decode(bundle, 1));
        assertMalformed("ends after 2 of its 3", () -> EntryBundle.decode(bundle, 3));
        assertMalformed("ends after 0", () -> EntryBundle.decode(Arrays.copyOf(bundle, 100), 2));
        assertRefused(Code.TOO_LARGE, "65535 bytes", () -> EntryBundle.encode(List.of(new byte[65_536])));
    }
}
