package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.server.internal.log.LogIdentity;
import dev.ledgerwitness.server.internal.store.LeafCarver;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** A backup or a mirror, in a folder or at a URL. */
final class TileCopy implements LogCopy {
    private final TileReader tiles;
    private final Optional<Path> folder;
    private final List<VerifiedCheckpoint> checkpoints = new ArrayList<>();

    /** The size that its checkpoint gives, whether or not that verifies. It says which partial tiles to ask for. */
    private long statedSize;

    /** Fails if the place cannot be reached, or shows no sign of a log. */
    TileCopy(TileReader tiles, Optional<Path> folder, LogIdentity log, Consumer<String> warnings) {
        this.tiles = tiles;
        this.folder = folder;
        readCheckpoint(warnings).ifPresent(note -> {
            statedSize = note.checkpoint().head().size();
            LogCopy.verify(name(), note, log, warnings).ifPresent(checkpoints::add);
        });
    }

    private Optional<SignedCheckpoint> readCheckpoint(Consumer<String> warnings) {
        try {
            return Optional.of(tiles.checkpoint());
        } catch (LedgerException e) {
            boolean hasTiles = folder.map(root -> Files.isDirectory(root.resolve("tile")))
                    .orElseGet(() -> tiles.file(new Tile(Tile.ENTRIES, 0, Tile.FULL_WIDTH))
                            .isPresent());
            if (!hasTiles) {
                throw e;
            }
            warnings.accept("passing over a checkpoint that cannot be read: " + e.getMessage());
            return Optional.empty();
        }
    }

    @Override
    public String name() {
        return tiles.location();
    }

    @Override
    public List<VerifiedCheckpoint> checkpoints() {
        return List.copyOf(checkpoints);
    }

    @Override
    public void offer(BundleDraft draft) {
        for (int width : widths(draft.bundle())) {
            if (draft.isConfirmed()) {
                return;
            }
            Tile bundle = new Tile(Tile.ENTRIES, draft.bundle().index(), width);
            tiles.file(bundle)
                    .ifPresent(bytes -> leavesIn(bundle, bytes, (index, leaf) -> draft.addLeaf(index, leaf, name())));
            tiles.file(new Tile(0, bundle.index(), width)).ifPresent(bytes -> {
                for (int i = 0; i < bytes.length / Hash.LENGTH; i++) {
                    draft.addHash(draft.start() + i, Hash.fromBytes(bytes, i * Hash.LENGTH));
                }
            });
        }
    }

    @Override
    public boolean holds(long index) {
        BundleDraft draft = BundleDraft.endingAt(index);
        offer(draft);
        return draft.hasLeaf(index);
    }

    /** The widths at which it may have a bundle, the likeliest first. */
    private Set<Integer> widths(Tile wanted) {
        Set<Integer> widths = new LinkedHashSet<>();
        Tile.at(Tile.ENTRIES, wanted.index(), statedSize).ifPresent(stated -> widths.add(stated.width()));
        widths.add(Tile.FULL_WIDTH);
        widths.add(wanted.width());
        folder.map(root -> root.resolve(wanted.full().path() + ".p").toFile().list()).stream()
                .flatMap(Arrays::stream)
                .filter(name -> name.matches("[1-9][0-9]{0,2}"))
                .map(Integer::valueOf)
                .filter(width -> width < Tile.FULL_WIDTH)
                .sorted(Comparator.reverseOrder())
                .forEach(widths::add);
        return widths;
    }

    private static void leavesIn(Tile bundle, byte[] bytes, BiConsumer<Long, byte[]> visitor) {
        try {
            long index = bundle.index() * Tile.FULL_WIDTH;
            for (byte[] leaf : EntryBundle.decode(bytes, bundle.width())) {
                visitor.accept(index++, leaf);
            }
        } catch (FormatException misframed) {
            LeafCarver.carve(bytes).forEach(leaf -> visitor.accept(leaf.index(), leaf.bytes()));
        }
    }
}
