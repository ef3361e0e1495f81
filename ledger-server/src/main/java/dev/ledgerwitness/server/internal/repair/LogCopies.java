package dev.ledgerwitness.server.internal.repair;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.server.internal.store.Store;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Every copy that a restore can read, the nearest first. */
final class LogCopies implements AutoCloseable {
    private final List<LogCopy> copies = new ArrayList<>();
    private final List<Store> opened = new ArrayList<>();
    private final Http http;
    private final Policy policy;
    private final Consumer<String> warnings;

    LogCopies(Policy policy, Consumer<String> warnings, Http http) {
        this.policy = policy;
        this.warnings = warnings;
        this.http = http;
    }

    /** Adds a URL, a folder of tiles, or a copy of a {@code db} folder or of a whole data directory. */
    void add(String place) {
        Optional<Path> database = place.contains("://")
                ? Optional.empty()
                : Stream.of(Path.of(place), Path.of(place, "db"))
                        .filter(Store::isIn)
                        .findFirst();
        if (database.isPresent()) {
            Store store = Store.snapshot(database.get());
            opened.add(store);
            copies.add(LogCopy.of(InputFiles.show(database.get()), store, policy));
        } else {
            copies.add(LogCopy.of(TileReader.at(place, http), policy));
        }
    }

    /** The same for a copy that may well be damaged or away. One of another log, or of a later release, still refuses. */
    void addIfUsable(String place) {
        try {
            add(place);
        } catch (LedgerException e) {
            if (e.code() == Code.UPGRADE_NEEDED || e instanceof VerificationException) {
                throw e;
            }
            warnings.accept("passing over a copy that cannot be read: " + cause(e));
        }
    }

    List<LogCopy> all() {
        return List.copyOf(copies);
    }

    LogCopy newest() {
        return copies.stream()
                .max(Comparator.comparingLong(copy -> copy.checkpoint().size()))
                .orElseThrow(() -> new LedgerException(
                        Code.BAD_USAGE, "there is nothing to restore from; give --from with a backup or a mirror"));
    }

    List<byte[]> read(Tile bundle) {
        List<String> failures = new ArrayList<>();
        for (LogCopy copy : copies) {
            try {
                if (copy.has(bundle)) {
                    List<byte[]> leaves = copy.read(bundle);
                    failures.forEach(failure -> warnings.accept(failure + "; taken from " + copy.name()));
                    return leaves;
                }
            } catch (LedgerException e) {
                failures.add(copy.name() + ": " + cause(e));
            }
        }
        throw new FormatException("no copy has a sound " + bundle.path() + " (" + String.join("; ", failures) + ")");
    }

    /** Without the advice to run a restore. */
    private static String cause(LedgerException failure) {
        return failure.getMessage().replace(Store.WAY_OUT, "");
    }

    @Override
    public void close() {
        opened.forEach(Store::close);
    }
}
