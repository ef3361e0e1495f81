package dev.ledgerwitness.client.internal.log.mirror;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.Folders;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.proofs.note.WitnessedCheckpoint;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Function;

/**
 * Writes a mirror's folder. Callers hand it only what they have verified. Every file appears whole, and a checkpoint
 * appears only after all of its tiles are synced, so a reader or a crash always finds a complete tree.
 */
public final class Mirror {
    private final Path folder;

    public Mirror(Path folder) {
        this.folder = folder;
    }

    public TileReader source() {
        return TileReader.in(folder);
    }

    /** What the mirror serves now. A folder that holds another log, or a key that the policy lacks, is refused. */
    public Optional<VerifiedCheckpoint> checkpoint(Policy policy) {
        if (Files.exists(folder) && !Files.isDirectory(folder)) {
            throw new LedgerException(Code.BAD_USAGE, InputFiles.show(folder) + " is a file, and a mirror is a folder");
        }
        Path file = folder.resolve("checkpoint");
        if (!Files.exists(file)) {
            return Optional.empty();
        }
        try {
            return Optional.of(policy.verifyWithoutQuorum(
                    InputFiles.parse(file, SignedCheckpoint.MAX_BYTES, SignedCheckpoint::parse)));
        } catch (LedgerException e) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    InputFiles.show(folder) + " is not a mirror of this log (" + e.getMessage()
                            + "); choose another folder",
                    e);
        }
    }

    /** Stores a tile or a bundle. Thread-safe. */
    public void put(Tile tile, byte[] content) {
        DurableFiles.replace(folder.resolve(tile.path()), content);
    }

    /**
     * Moves the mirror from {@code oldSize} to the checkpoint. Its bundles and level-0 tiles must be stored already.
     *
     * @param tiles gives the checkpoint's higher tiles
     */
    public void publish(long oldSize, WitnessedCheckpoint checkpoint, Function<Tile, byte[]> tiles) {
        long size = checkpoint.size();
        for (int level = 1; count(level, size) > count(level, oldSize); level++) {
            for (long index = count(level, oldSize) / Tile.FULL_WIDTH; ; index++) {
                Optional<Tile> tile = Tile.at(level, index, size);
                if (tile.isEmpty()) {
                    break;
                }
                put(tile.get(), tiles.apply(tile.get()));
            }
        }
        DurableFiles.replace(folder.resolve("checkpoint"), checkpoint.note().bytes());
        // A client with an older checkpoint needs that size's partial tiles, until it can cut them from the full ones.
        for (int level = Tile.ENTRIES; count(level, oldSize) > 0; level++) {
            Tile.at(level, count(level, oldSize) / Tile.FULL_WIDTH, size)
                    .filter(Tile::isFull)
                    .ifPresent(this::dropPartials);
        }
    }

    /** How many hashes or entries a tree has at a level. */
    private static long count(int level, long size) {
        int shift = Tile.HEIGHT * Math.max(level, 0);
        return shift < Long.SIZE ? size >> shift : 0;
    }

    private void dropPartials(Tile full) {
        Path partials = folder.resolve(full.path() + ".p");
        if (Files.isDirectory(partials, LinkOption.NOFOLLOW_LINKS)) {
            Folders.remove(partials);
        }
    }
}
