package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.server.internal.log.LogIdentity;
import dev.ledgerwitness.server.internal.store.Salvage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Every copy that a restore can read, the nearest first. */
final class LogCopies implements AutoCloseable {
    private final List<LogCopy> copies = new ArrayList<>();
    private final LogIdentity log;
    private final Http http;
    private final Consumer<String> warnings;
    private Optional<String> doubt = Optional.empty();

    LogCopies(LogIdentity log, Consumer<String> warnings, Http http) {
        this.log = log;
        this.warnings = warnings;
        this.http = http;
    }

    /** Adds the log's own database, which has acknowledged nothing beyond a size, if that is known. */
    void addPresent(Path database, OptionalLong acknowledged) {
        if (Salvage.isIn(database)) {
            copies.add(new DatabaseCopy(database, log, acknowledged, warnings));
        }
    }

    /** Adds a URL, a folder of tiles, or a copy of a {@code db} folder or of a whole data directory. */
    void add(String place) {
        Optional<Path> folder = TileReader.isUrl(place) ? Optional.empty() : Optional.of(Path.of(place));
        Optional<Path> database = folder.stream()
                .flatMap(root -> Stream.of(root.resolve("db"), root))
                .filter(Salvage::isIn)
                .findFirst();
        copies.add(
                database.isPresent()
                        ? new DatabaseCopy(database.get(), log, OptionalLong.empty(), warnings)
                        : new TileCopy(TileReader.at(place, http), folder, log, warnings));
    }

    /** The same for a copy that may well be away. One of another log, or of a later release, still refuses. */
    void addIfUsable(String place) {
        try {
            add(place);
        } catch (LedgerException e) {
            if (e.code() == Code.UPGRADE_NEEDED || e instanceof VerificationException) {
                throw e;
            }
            warnings.accept("passing over a copy that cannot be read: " + e.getMessage());
        }
    }

    List<LogCopy> all() {
        return List.copyOf(copies);
    }

    Optional<VerifiedCheckpoint> newestCheckpoint() {
        return copies.stream()
                .flatMap(copy -> copy.checkpoints().stream())
                .max(Comparator.comparingLong(VerifiedCheckpoint::size));
    }

    /** The first copy that can be read and has this entry. */
    Optional<LogCopy> holding(long index) {
        return copies.stream().filter(copy -> holds(copy, index)).findFirst();
    }

    private boolean holds(LogCopy copy, long index) {
        try {
            return copy.holds(index);
        } catch (LedgerException e) {
            warnings.accept("cannot tell whether " + copy.name() + " has entry " + index + ": " + e.getMessage());
            return false;
        }
    }

    /** Asks one copy after another, until each entry is confirmed by a hash. */
    BundleDraft gather(Tile bundle) {
        BundleDraft draft = new BundleDraft(bundle);
        for (LogCopy copy : copies) {
            try {
                copy.offer(draft);
            } catch (LedgerException e) {
                draft.addFailure(e.getMessage());
            }
            if (draft.isConfirmed()) {
                break;
            }
        }
        return draft;
    }

    List<byte[]> read(Tile bundle) {
        BundleDraft draft = gather(bundle);
        doubt = doubt.or(draft::doubt);
        return draft.leaves(warnings);
    }

    /** The first entry that was read and that no hash confirmed. */
    Optional<String> doubt() {
        return doubt;
    }

    @Override
    public void close() {
        copies.forEach(LogCopy::close);
    }
}
