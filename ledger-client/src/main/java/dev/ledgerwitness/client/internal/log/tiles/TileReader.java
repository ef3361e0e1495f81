package dev.ledgerwitness.client.internal.log.tiles;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Replies;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** The files of {@code tlog-tiles}, from a URL or a folder. Thread-safe. */
public final class TileReader {
    /** The source answered, and does not have the file. */
    public static final class Missing extends LedgerException {
        private static final long serialVersionUID = 1;

        private Missing(String file, String route) {
            super(Code.LOG_UNREACHABLE, file + " is missing" + (route.isEmpty() ? "" : ", or refused" + route));
        }
    }

    private interface Reader {
        Optional<byte[]> read(String path, int limit);
    }

    private final String location;
    private final Supplier<String> route;
    private final Reader reader;

    private TileReader(String location, Supplier<String> route, Reader reader) {
        this.route = route;
        this.location = location;
        this.reader = reader;
    }

    public static TileReader at(String urlOrFolder, Http http) {
        if (!isUrl(urlOrFolder)) {
            return in(Path.of(urlOrFolder));
        }
        URI prefix = Urls.prefix(urlOrFolder);
        return new TileReader(Urls.show(prefix), () -> http.route(prefix), (path, limit) -> {
            URI url = Urls.below(prefix, path);
            Http.Reply reply = http.get(url, Math.max(limit, Replies.MAX_ERROR_BYTES));
            // A bucket that cannot be listed answers 403 for a missing object.
            boolean missing = reply.status() == 404 || reply.status() == 403;
            return missing ? Optional.empty() : Optional.of(Replies.bodyOfRead(url, reply));
        });
    }

    public static TileReader in(Path folder) {
        return new TileReader(InputFiles.show(folder), () -> "", (path, limit) -> {
            Path file = folder.resolve(path);
            try {
                return Files.isRegularFile(file) ? Optional.of(InputFiles.read(file, limit)) : Optional.empty();
            } catch (LedgerException e) {
                throw new LedgerException(Code.LOG_UNREACHABLE, e.getMessage(), e);
            }
        });
    }

    public static boolean isUrl(String urlOrFolder) {
        return urlOrFolder.contains("://");
    }

    /** Where this reads from, fit for a message. */
    public String location() {
        return location;
    }

    public SignedCheckpoint checkpoint() {
        byte[] note = reader.read("checkpoint", SignedCheckpoint.MAX_BYTES).orElseThrow(() -> missing("checkpoint"));
        return Replies.parse(location + "/checkpoint", () -> SignedCheckpoint.parse(note));
    }

    /** A tile's hashes. A partial tile that is gone is cut from the full one. */
    public byte[] hashes(Tile tile) {
        int length = tile.width() * Hash.LENGTH;
        return read(
                tile,
                Tile.FULL_WIDTH * Hash.LENGTH,
                (found, bytes) ->
                        Arrays.copyOf(Encodings.exactly(found.width() * Hash.LENGTH, bytes, "this tile"), length));
    }

    /** A bundle's leaves. A partial bundle that is gone is cut from the full one. */
    public List<byte[]> entries(Tile bundle) {
        return read(
                bundle,
                EntryBundle.MAX_BYTES,
                (found, bytes) -> EntryBundle.decode(bytes, found.width()).subList(0, bundle.width()));
    }

    /** The bytes of this very tile or bundle, unchecked, for a reader that can use a damaged one. */
    public Optional<byte[]> file(Tile tile) {
        return reader.read(
                tile.path(), tile.level() == Tile.ENTRIES ? EntryBundle.MAX_BYTES : Tile.FULL_WIDTH * Hash.LENGTH);
    }

    /** Whether the source has this very tile, of hashes. */
    public boolean has(Tile tile) {
        return reader.read(tile.path(), Tile.FULL_WIDTH * Hash.LENGTH).isPresent();
    }

    private <T> T read(Tile tile, int limit, BiFunction<Tile, byte[], T> parser) {
        for (Tile candidate : tile.isFull() ? List.of(tile) : List.of(tile, tile.full())) {
            Optional<byte[]> bytes = reader.read(candidate.path(), limit);
            if (bytes.isPresent()) {
                return Replies.parse(location + "/" + candidate.path(), () -> parser.apply(candidate, bytes.get()));
            }
        }
        throw missing(tile.path());
    }

    private LedgerException missing(String path) {
        return new Missing(location + "/" + path, route.get());
    }
}
