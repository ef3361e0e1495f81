package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The leaves, leaf hashes and checkpoints that can be read from a database's files, one file at a time. It needs no
 * manifest, format file or index, vouches for nothing, and changes nothing. It holds in memory what the write-ahead logs
 * have. Not thread-safe.
 */
public final class Salvage implements AutoCloseable {
    /** A table file, and the numbers that its keys may end in. */
    private record Span(Path file, Table table, long first, long last) {
        boolean touches(long from, long to) {
            return first < to && from <= last;
        }
    }

    private final List<Span> spans = new ArrayList<>();
    private final Set<Path> unreadable = new LinkedHashSet<>();
    private final Map<Path, TableFileCarver> carvers = new HashMap<>();
    private final Map<Span, TableFile> open = new HashMap<>();
    private final Map<Long, byte[]> loggedLeaves = new HashMap<>();
    private final Map<Long, byte[]> loggedHashes = new HashMap<>();
    private final Map<Long, byte[]> carvedLeaves = new HashMap<>();
    private final Consumer<String> warnings;
    private Optional<DatedCheckpoint> flushed = Optional.empty();
    private Optional<DatedCheckpoint> logged = Optional.empty();
    private Optional<DatedTree> unsigned = Optional.empty();

    /** Fails with {@code upgrade_needed} for a database of a later release. */
    public Salvage(Path folder, Consumer<String> warnings) {
        this.warnings = warnings;
        FormatFile.read(folder);
        NativeLibrary.loadFor(folder);
        WriteAheadLog.numberedFiles(folder, "sst").forEach(file -> passingOverDamage(() -> survey(file)));
        WriteAheadLog.filesIn(folder).forEach(file -> passingOverDamage(() -> replay(file)));
    }

    /** Whether a folder has any file of a database. */
    public static boolean isIn(Path folder) {
        return Files.isDirectory(folder)
                && (FormatFile.isIn(folder)
                        || !WriteAheadLog.numberedFiles(folder, "(sst|log)").isEmpty());
    }

    private void passingOverDamage(Runnable step) {
        try {
            step.run();
        } catch (LedgerException e) {
            warnings.accept(e.getMessage().replace(Store.WAY_OUT, ""));
        }
    }

    private void survey(Path path) {
        unreadable.add(path);
        try (TableFile file = new TableFile(path)) {
            Table table = file.table();
            unreadable.remove(path);
            if (table == Table.META) {
                file.read(List.of(Layout.COMMITTED), (key, value) -> flushed = newer(flushed, value));
                file.read(List.of(Layout.UNSIGNED), (key, value) -> unsigned = DatedTree.decode(value));
            } else if (table == Table.LEAVES || table == Table.HASHES) {
                // A key that is in a damaged block leaves that end of the span open.
                spans.add(new Span(
                        path,
                        table,
                        file.firstKey().map(key -> position(table, key)).orElse(0L),
                        file.lastKey().map(key -> position(table, key)).orElse(Long.MAX_VALUE)));
            }
        }
    }

    /** Of the hashes only the lowest stratum is wanted, and the others sort after it. */
    private static long position(Table table, byte[] key) {
        return table == Table.HASHES && key[0] != 0 ? Long.MAX_VALUE : Layout.lastNumber(key);
    }

    private void replay(Path file) {
        WriteAheadLog.read(file, new WriteAheadLog.Visitor() {
            @Override
            public void write(long sequence, ByteBuffer batch) {
                WriteAheadLog.rows(batch).forEach(row -> passingOverDamage(() -> take(row)));
            }

            @Override
            public void gap(long from, long to) {
                warnings.accept(InputFiles.show(file) + " is damaged from byte " + from + " to " + to);
                LeafCarver.carve(WriteAheadLog.remains(file, from, to))
                        .forEach(leaf -> carvedLeaves.put(leaf.index(), leaf.bytes()));
            }
        });
    }

    private void take(Row row) {
        if (row.table() == Table.LEAVES) {
            loggedLeaves.put(Layout.lastNumber(row.key()), row.value());
        } else if (row.table() == Table.HASHES && row.key()[0] == 0) {
            loggedHashes.put(Layout.lastNumber(row.key()), row.value());
        } else if (row.table() == Table.META && Arrays.equals(row.key(), Layout.COMMITTED)) {
            logged = newer(logged, row.value());
        } else if (row.table() == Table.META && Arrays.equals(row.key(), Layout.UNSIGNED)) {
            unsigned = DatedTree.decode(row.value());
        }
    }

    private static Optional<DatedCheckpoint> newer(Optional<DatedCheckpoint> known, byte[] row) {
        return Stream.concat(known.stream(), Stream.of(DatedCheckpoint.decode(row)))
                .max(Comparator.comparingLong(DatedCheckpoint::size).thenComparing(DatedCheckpoint::time));
    }

    /** The newest checkpoint in a table file. */
    public Optional<SignedCheckpoint> flushedCheckpoint() {
        return flushed.map(DatedCheckpoint::note);
    }

    /** The newest checkpoint in a write-ahead log. It may be of a round that nobody heard of. */
    public Optional<SignedCheckpoint> loggedCheckpoint() {
        return logged.map(DatedCheckpoint::note);
    }

    /** Whether the last write that can be read commits this entry, and no signature follows it. */
    public boolean awaitsSignature(long index) {
        return unsigned.filter(round -> index < round.size()).isPresent();
    }

    /** Visits each intact row of a leaf in {@code [from, to)}. An index may come more than once, or never. */
    public void leaves(long from, long to, BiConsumer<Long, byte[]> visitor) {
        visit(loggedLeaves, from, to, visitor);
        visitFiles(Table.LEAVES, from, to, Layout::number, visitor);
    }

    /** The same for the leaves that are legible in damaged writes and table files. It may have to search whole files. */
    public void carvedLeaves(long from, long to, BiConsumer<Long, byte[]> visitor) {
        visit(carvedLeaves, from, to, visitor);
        Set<Path> files = new LinkedHashSet<>(unreadable);
        spans.stream()
                .filter(span -> span.table() == Table.LEAVES && span.touches(from, to))
                .map(Span::file)
                .forEach(files::add);
        carvers.keySet().retainAll(files);
        files.forEach(
                file -> carvers.computeIfAbsent(file, TableFileCarver::new).leaves(from, to, visitor));
    }

    /** The same for leaf hashes. Some may come that are just outside the range. */
    public void leafHashes(long from, long to, BiConsumer<Long, Hash> visitor) {
        BiConsumer<Long, byte[]> blocks = (block, row) -> {
            for (int i = 0; i < row.length / Hash.LENGTH; i++) {
                visitor.accept(block * HashBlock.WIDTH + i, Hash.fromBytes(row, i * Hash.LENGTH));
            }
        };
        long first = from / HashBlock.WIDTH;
        long end = (to - 1) / HashBlock.WIDTH + 1;
        visit(loggedHashes, first, end, blocks);
        visitFiles(Table.HASHES, first, end, block -> Layout.hashBlock(0, block), blocks);
    }

    private static void visit(Map<Long, byte[]> rows, long from, long to, BiConsumer<Long, byte[]> visitor) {
        LongStream.range(from, to)
                .forEach(number -> Optional.ofNullable(rows.get(number)).ifPresent(row -> visitor.accept(number, row)));
    }

    /** Only the files that this range touches stay open, since a caller goes through the log in order. */
    private void visitFiles(
            Table table, long from, long to, LongFunction<byte[]> keyOf, BiConsumer<Long, byte[]> visitor) {
        List<byte[]> keys = LongStream.range(from, to).mapToObj(keyOf).toList();
        for (Span span : spans) {
            if (span.table() != table) {
                continue;
            }
            if (span.touches(from, to)) {
                open.computeIfAbsent(span, absent -> new TableFile(span.file()))
                        .read(keys, (key, value) -> visitor.accept(Layout.lastNumber(key), value));
            } else {
                Optional.ofNullable(open.remove(span)).ifPresent(TableFile::close);
            }
        }
    }

    @Override
    public void close() {
        open.values().forEach(TableFile::close);
    }
}
