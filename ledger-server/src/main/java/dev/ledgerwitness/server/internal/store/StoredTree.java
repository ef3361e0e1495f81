package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.RecentCache;
import dev.ledgerwitness.proofs.merkle.HashSource;
import dev.ledgerwitness.proofs.merkle.Tile;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The tree's hashes, of which every fourth level is stored. The cache holds the newest blocks, from which receipts are
 * built, and all but the lowest stratum of a tree of 16 million leaves: a random proof there costs one read.
 *
 * <p>A full block that is read from the disk is checked against the stratum above. That chain ends at the tree's right
 * edge, which {@link Store#resume} checks against the signed root.
 */
public final class StoredTree implements HashSource {
    private static final int STRATA = Long.SIZE / HashBlock.HEIGHT;

    private final Tables database;
    private final List<AtomicReferenceArray<HashBlock>> cache = new ArrayList<>();

    /** Full rows of stratum 1, without the levels that a block computes above them: 39 MB at most. */
    private final RecentCache<Long, byte[]> secondStratum = new RecentCache<>(1 << 15);

    StoredTree(Tables database) {
        this.database = database;
        for (int stratum = 0; stratum < STRATA; stratum++) {
            cache.add(new AtomicReferenceArray<>(stratum < 2 ? 512 : 4096));
        }
    }

    @Override
    public Hash subtree(int level, long index) {
        int height = level % HashBlock.HEIGHT;
        long first = index << height;
        int offset = (int) (first % HashBlock.WIDTH);
        return block(level / HashBlock.HEIGHT, first / HashBlock.WIDTH, offset + (1 << height))
                .subtree(height, offset >> height);
    }

    /** Whether a level is stored, and not computed from the one below. */
    public static boolean stores(int level) {
        return level % HashBlock.HEIGHT == 0;
    }

    /** The body of a tile of hashes. */
    public byte[] tile(Tile tile) {
        ByteBuffer body = ByteBuffer.allocate(tile.width() * Hash.LENGTH);
        int stratum = tile.level() * (Tile.HEIGHT / HashBlock.HEIGHT);
        for (int done = 0; done < tile.width(); done += HashBlock.WIDTH) {
            int count = Math.min(HashBlock.WIDTH, tile.width() - done);
            block(stratum, (tile.index() * Tile.FULL_WIDTH + done) / HashBlock.WIDTH, count)
                    .copyTo(body, count);
        }
        return body.array();
    }

    /** A block only ever grows, so any copy with at least {@code width} hashes will do. */
    HashBlock block(int stratum, long index, int width) {
        if (width == 0) {
            return new HashBlock(stratum, index, Layout.NOTHING);
        }
        AtomicReferenceArray<HashBlock> slots = cache.get(stratum);
        HashBlock block = slots.get((int) (index % slots.length()));
        if (block == null || block.index() != index || block.width() < width) {
            byte[] full = stratum == 1 ? secondStratum.get(index, this::fullRow) : null;
            block = new HashBlock(stratum, index, full != null ? full : row(stratum, index));
            if (block.width() < width) {
                throw Store.damaged("the database lacks hashes of tree level " + stratum * HashBlock.HEIGHT
                        + ", from position " + index * HashBlock.WIDTH);
            }
            if (block.width() >= HashBlock.WIDTH) {
                requireMatchesParent(block);
            }
            remember(block);
        }
        return block;
    }

    private void requireMatchesParent(HashBlock full) {
        int level = (full.stratum() + 1) * HashBlock.HEIGHT;
        if (!full.subtree(HashBlock.HEIGHT, 0).equals(subtree(level, full.index()))) {
            throw Store.damaged("the stored hashes of entries " + (full.index() << level) + " to "
                    + (((full.index() + 1) << level) - 1) + " do not match the tree above them");
        }
    }

    private byte[] row(int stratum, long index) {
        return database.get(Table.HASHES, Layout.hashBlock(stratum, index)).orElse(Layout.NOTHING);
    }

    private byte @Nullable [] fullRow(long index) {
        byte[] row = row(1, index);
        return row.length == HashBlock.WIDTH * Hash.LENGTH ? row : null;
    }

    void remember(HashBlock committed) {
        AtomicReferenceArray<HashBlock> slots = cache.get(committed.stratum());
        slots.set((int) (committed.index() % slots.length()), committed);
    }
}
