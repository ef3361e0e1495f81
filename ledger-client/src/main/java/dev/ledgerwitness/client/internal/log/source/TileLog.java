package dev.ledgerwitness.client.internal.log.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.LeafRef;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TileHashes;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;

/** Reads a log from its tiles alone, as a mirror serves them. */
public final class TileLog implements LogSource {
    /** Tiles have no index, so a search reads them, newest first. */
    private static final int MAX_BUNDLES_SEARCHED = 1024;

    private final TileReader tiles;

    public TileLog(TileReader tiles) {
        this.tiles = tiles;
    }

    @Override
    public SignedCheckpoint checkpoint() {
        return tiles.checkpoint();
    }

    @Override
    public byte[] leaf(long index, long size) {
        return bundle(index / Tile.FULL_WIDTH, size).get((int) (index % Tile.FULL_WIDTH));
    }

    private List<byte[]> bundle(long number, long size) {
        return tiles.entries(Tile.at(Tile.ENTRIES, number, size).orElseThrow());
    }

    @Override
    public InclusionProof inclusion(long index, long size) {
        return InclusionProof.prove(new TileHashes(size, tiles::hashes), index, size);
    }

    @Override
    public ConsistencyProof consistency(long oldSize, long newSize) {
        return ConsistencyProof.prove(new TileHashes(newSize, tiles::hashes), oldSize, newSize);
    }

    @Override
    public void leafHashes(long size, Consumer<Hash> sink) {
        for (long number = 0; number * Tile.FULL_WIDTH < size; number++) {
            byte[] tile = tiles.hashes(Tile.at(0, number, size).orElseThrow());
            for (int offset = 0; offset < tile.length; offset += Hash.LENGTH) {
                sink.accept(Hash.fromBytes(tile, offset));
            }
        }
    }

    /** Follows {@code prev_key_entry} backwards, so that it reads only the bundles that hold a key entry. */
    @Override
    public void keyEntries(long start, long newest, long size, Consumer<RawLeaf> sink) {
        Deque<RawLeaf> chain = new ArrayDeque<>();
        List<byte[]> bundle = List.of();
        long loaded = -1;
        for (long index = newest; index >= start; index = previous(chain.getFirst())) {
            if (index / Tile.FULL_WIDTH != loaded) {
                loaded = index / Tile.FULL_WIDTH;
                bundle = bundle(loaded, size);
            }
            chain.addFirst(new RawLeaf(index, bundle.get((int) (index % Tile.FULL_WIDTH))));
        }
        chain.forEach(sink);
    }

    /** The walk ends at a leaf that it cannot follow. The caller reads that leaf too, and says what is wrong. */
    private static long previous(RawLeaf leaf) {
        try {
            return Leaf.parse(leaf.bytes())
                    .prevKeyEntry()
                    .map(LeafRef::index)
                    .filter(index -> index < leaf.index())
                    .orElse(-1L);
        } catch (LedgerException e) {
            return -1;
        }
    }

    @Override
    public OptionalLong findAnchor(Hash manifest, long size) {
        // Quotes inside a label are escaped, so only the member itself can match.
        String member = "\"manifest_sha256\":\"" + manifest.hex() + "\"";
        long bundles = (size + Tile.FULL_WIDTH - 1) / Tile.FULL_WIDTH;
        for (long number = bundles - 1; number >= 0; number--) {
            if (bundles - number > MAX_BUNDLES_SEARCHED) {
                throw new LedgerException(
                        Code.LOG_UNREACHABLE,
                        "the mirror " + tiles.location() + " cannot search past its newest "
                                + MAX_BUNDLES_SEARCHED * Tile.FULL_WIDTH
                                + " entries; get the pack's proof file, or ask the log");
            }
            List<byte[]> bundle = bundle(number, size);
            for (int i = 0; i < bundle.size(); i++) {
                if (new String(bundle.get(i), ISO_8859_1).contains(member)) {
                    return OptionalLong.of(number * Tile.FULL_WIDTH + i);
                }
            }
        }
        return OptionalLong.empty();
    }
}
