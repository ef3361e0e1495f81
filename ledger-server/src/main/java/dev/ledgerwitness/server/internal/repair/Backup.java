package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.Folders;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.Guard;
import dev.ledgerwitness.server.internal.publish.PeerTree;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Copies a log, running or not, to a folder in {@code tlog-tiles} layout. The checkpoint is written last, so the folder
 * always holds a whole log, and a later backup to it adds only what is new.
 */
public final class Backup {
    /** What the folder now holds, and how many of those entries are new to it. */
    public record Report(String origin, TreeHead tree, long added) {}

    private static final Duration GUARD_WAIT = Duration.ofSeconds(5);

    private Backup() {}

    public static Report run(Path directory, Path folder, Progress progress) {
        DataDirectory data = new DataDirectory(directory);
        try (ReadOnlyLog log = ReadOnlyLog.of(data)) {
            TreeHead tree = log.head().tree();
            long before = sizeIn(folder, log);
            if (log.guarded().tree().size() > tree.size()) {
                // A power cut has lost the signature on entries that have their receipts.
                throw interrupted(data);
            }
            awaitGuard(data, log.head());
            log.readBundles(
                    before / Tile.FULL_WIDTH,
                    tree.size(),
                    progress,
                    (bundle, leaves) ->
                            DurableFiles.replace(folder.resolve(bundle.path()), EntryBundle.encode(leaves)));
            for (int level = 0; tree.size() >> (level * Tile.HEIGHT) > 0; level++) {
                for (Tile tile : tilesFrom(level, before, tree.size())) {
                    DurableFiles.replace(
                            folder.resolve(tile.path()), log.store().tile(tile));
                }
            }
            DurableFiles.replace(folder.resolve("checkpoint"), log.head().note().bytes());
            prune(folder, before, tree.size());
            return new Report(log.log().origin(), tree, tree.size() - before);
        }
    }

    /** Removes the earlier backups' partial tiles where the full one now exists. */
    private static void prune(Path folder, long before, long size) {
        for (int level = Tile.ENTRIES; level < Long.SIZE / Tile.HEIGHT - 1; level++) {
            Tile.at(level, before >> ((Math.max(level, 0) + 1) * Tile.HEIGHT), size)
                    .filter(Tile::isFull)
                    .ifPresent(tile -> Folders.remove(folder.resolve(tile.path() + ".p")));
        }
    }

    private static List<Tile> tilesFrom(int level, long before, long size) {
        return LongStream.iterate(before >> ((level + 1) * Tile.HEIGHT), index -> index + 1)
                .mapToObj(index -> Tile.at(level, index, size))
                .takeWhile(Optional::isPresent)
                .flatMap(Optional::stream)
                .toList();
    }

    /** The size of the earlier backup, which must be of this same history: it may be the last copy of another. */
    private static long sizeIn(Path folder, ReadOnlyLog log) {
        Path file = folder.resolve("checkpoint");
        if (Files.notExists(file)) {
            requireNothingElse(folder);
            return 0;
        }
        SignedCheckpoint note = InputFiles.parse(file, SignedCheckpoint.MAX_BYTES, SignedCheckpoint::parse);
        try {
            TreeHead earlier = log.log().verifyWithoutQuorum(note).head();
            PeerTree.of("the backup in " + InputFiles.show(folder), earlier)
                    .requireWithin(log.store().tree(), log.head().size());
            return earlier.size();
        } catch (VerificationException e) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    InputFiles.show(folder) + " holds a copy of another log, "
                            + Text.quote(note.checkpoint().origin()) + "; name another folder",
                    e);
        }
    }

    private static void requireNothingElse(Path folder) {
        try {
            DurableFiles.createDirectories(folder);
            try (Stream<Path> files = Files.list(folder)) {
                if (files.anyMatch(file -> !String.valueOf(file.getFileName()).matches("tile|lost\\+found|\\..*"))) {
                    throw new LedgerException(
                            Code.BAD_USAGE,
                            InputFiles.show(folder) + " has other files and no backup; name an empty or new folder");
                }
            }
        } catch (IOException e) {
            throw InputFiles.failure("write to", folder, e);
        }
    }

    /** A snapshot can hold a round that is written but not yet synced. It may leave the machine only once it is guarded. */
    private static void awaitGuard(DataDirectory data, DatedCheckpoint head) {
        long deadline = System.nanoTime() + GUARD_WAIT.toNanos();
        Guard.Mark wanted = new Guard.Mark(head.tree(), head.time());
        while (wanted.isAfter(Guard.read(data.guard()))) {
            if (System.nanoTime() - deadline >= 0) {
                throw interrupted(data);
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
    }

    private static LedgerException interrupted(DataDirectory data) {
        return new LedgerException(
                Code.NOT_READY,
                "the log in " + data + " stopped in the middle of a round; start it once, then back it up");
    }
}
