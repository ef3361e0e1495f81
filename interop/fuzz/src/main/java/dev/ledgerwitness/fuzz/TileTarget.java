package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Tile;
import java.util.Arrays;
import java.util.List;

/** Tile paths, and entry bundles after one byte that gives their width. */
final class TileTarget implements Target {
    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        byte[] bundle = EntryBundle.encode(Fixtures.texts("one", "", "three"));
        return Fixtures.both(
                Fixtures.texts("tile/0/000.p/29", "tile/entries/x001/x234/067", "tile/63/x999/999.p/255"),
                List.of(concatenate(new byte[] {2}, bundle)));
    }

    @Override
    public void run(byte[] input) {
        String path = new String(input, UTF_8);
        Checks.accepted(() -> Tile.parse(path)).ifPresent(tile -> {
            Checks.requireEqual(path, tile.path(), "the path");
            Checks.require(!tile.isWithin(0), "a tile of the empty tree");
            Checks.require(!tile.isWithin(1L << 40) || tile.isWithin(Long.MAX_VALUE), "a tile that a tree outgrew");
        });
        if (input.length > 0) {
            int width = Byte.toUnsignedInt(input[0]) + 1;
            byte[] bundle = Arrays.copyOfRange(input, 1, input.length);
            Checks.accepted(() -> EntryBundle.decode(bundle, width)).ifPresent(leaves -> {
                Checks.requireEqual(width, leaves.size(), "the width");
                Checks.requireEqual(bundle, EntryBundle.encode(leaves), "the bundle");
            });
        }
    }
}
