package dev.ledgerwitness.fuzz;

import dev.ledgerwitness.client.internal.base.files.Folders;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.client.internal.log.source.ExportFile;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.zip.CRC32C;

/**
 * Exports for an air gap. A whole export is larger than an input, so an input is also read as a list of edits to a good
 * one: each is a position in three bytes, and the byte to put there. A last, shorter edit cuts the file off.
 */
final class ExportTarget implements Target {
    private static final Clock LATER = Clock.fixed(Instant.parse("2100-01-01T00:00:00Z"), ZoneOffset.UTC);

    private final FrozenLog log = FrozenLog.load();
    private final Scratch scratch = new Scratch();
    private final Path replicas = scratch.folder().resolve("replicas");
    private final byte[] good;
    private final List<Author> authors;

    ExportTarget() {
        Path file = scratch.folder().resolve("good");
        Optional<String> tiles = Optional.of(Fixtures.load().root().toString());
        try (LogClient client = new LogClient(log.policy(), replicas, tiles, Optional.empty(), Http.DEFAULT, LATER)) {
            client.sync();
            client.export(file);
            authors = authorsOf(client);
        }
        byte[] whole = InputFiles.read(file, 1 << 20);
        good = Arrays.copyOf(whole, whole.length - Integer.BYTES);
    }

    private static List<Author> authorsOf(LogClient client) {
        return client.read(view -> {
            List<Author> all = new ArrayList<>();
            view.forEachAuthor(all::add);
            return all;
        });
    }

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        return List.of(Arrays.copyOf(good, 4096), new byte[] {0, 8, 0, 1}, new byte[] {0, 16, 0});
    }

    @Override
    public void run(byte[] input) {
        take(input);
        take(withChecksum(input));
        take(withChecksum(edited(input)));
    }

    private byte[] edited(byte[] edits) {
        byte[] file = good.clone();
        for (int at = 0; at + 3 <= edits.length; at += 4) {
            int position = new BigInteger(1, edits, at, 3).intValue() % file.length;
            if (at + 3 == edits.length) {
                return Arrays.copyOf(file, position);
            }
            file[position] = edits[at + 3];
        }
        return file;
    }

    private static byte[] withChecksum(byte[] body) {
        CRC32C checksum = new CRC32C();
        checksum.update(body);
        return ByteBuffer.allocate(body.length + Integer.BYTES)
                .put(body)
                .putInt((int) checksum.getValue())
                .array();
    }

    private void take(byte[] bytes) {
        Checks.accepted(() -> ExportFile.open(scratch.write("export", bytes))).ifPresent(export -> {
            Folders.remove(replicas);
            try (LogClient client = new LogClient(log.policy(), replicas, export, LATER, line -> {})) {
                if (Checks.passes(client::sync)) {
                    Checks.require(authors.equals(authorsOf(client)), "the replica's authors are not the log's");
                    Checks.passes(() -> client.checkIncluded(log.proof(1)));
                } else {
                    Checks.require(authorsOf(client).isEmpty(), "part of a refused export was kept");
                }
                Checks.require(
                        Checks.passes(() -> client.refresh(RefreshMode.NEVER, Duration.ZERO, 0)),
                        "an export raised the alarm against an honest log");
            }
        });
    }
}
