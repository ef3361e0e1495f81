package dev.ledgerwitness.client.internal.log.monitor;

import dev.ledgerwitness.client.internal.log.mirror.Mirror;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** An entry bundle beside its verified level-0 tile. A leaf comes out only if it has the hash that the log signed. */
final class VerifiedBundle {
    private final Tile tile;
    private final byte[] hashes;
    private final List<byte[]> leaves;
    private final boolean[] intact;
    private final String location;

    VerifiedBundle(Tile tile, byte[] hashes, List<byte[]> leaves, String location) {
        this.tile = tile;
        this.hashes = hashes;
        this.leaves = leaves;
        this.location = location;
        this.intact = new boolean[leaves.size()];
        for (int i = 0; i < intact.length; i++) {
            intact[i] = TreeHash.leaf(leaves.get(i)).equals(Hash.fromBytes(hashes, i * Hash.LENGTH));
        }
    }

    long start() {
        return tile.index() * Tile.FULL_WIDTH;
    }

    long end() {
        return start() + tile.width();
    }

    boolean isIntact() {
        return IntStream.range(0, intact.length).allMatch(i -> intact[i]);
    }

    boolean isIntact(long index) {
        return intact[(int) (index - start())];
    }

    void requireIntact(long index) {
        if (!isIntact(index)) {
            throw BadTile.damaged("entry " + index + " in " + location + "/" + tile.path()
                    + " is not the one that the log signed: it has been changed or damaged");
        }
    }

    /** The leaf at this index of the log. */
    byte[] leaf(long index) {
        requireIntact(index);
        return leaves.get((int) (index - start()));
    }

    void copyTo(Mirror mirror) {
        mirror.put(
                tile,
                EntryBundle.encode(
                        LongStream.range(start(), end()).mapToObj(this::leaf).toList()));
        mirror.put(new Tile(0, tile.index(), tile.width()), hashes);
    }
}
