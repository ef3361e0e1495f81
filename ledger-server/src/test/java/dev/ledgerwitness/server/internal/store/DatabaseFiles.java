package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.crypto.Hash;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Finds a database's files, and the records in those that are logs. */
final class DatabaseFiles {
    static final int BLOCK = 32 * 1024;

    /** A record's place in its file, header included. */
    record Extent(int from, int to) {}

    private DatabaseFiles() {}

    /** In the order of their names. */
    static List<Path> named(Path data, String pattern) throws IOException {
        try (Stream<Path> files = Files.list(data.resolve("db"))) {
            return files.filter(file -> file.getFileName().toString().matches(pattern))
                    .sorted()
                    .toList();
        }
    }

    static Path last(Path data, String pattern) throws IOException {
        List<Path> files = named(data, pattern);
        return files.get(files.size() - 1);
    }

    static Path newestLog(Path data) throws IOException {
        return last(data, ".*\\.log");
    }

    static List<Path> tableFiles(Path data, Table table) throws IOException {
        return named(data, ".*\\.sst").stream()
                .filter(path -> {
                    try (TableFile file = new TableFile(path)) {
                        return file.table() == table;
                    }
                })
                .toList();
    }

    /** A write-ahead log and a manifest are framed alike. */
    static List<Extent> records(Path file) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        List<Extent> records = new ArrayList<>();
        for (int at = 0, from = 0; at + 7 <= bytes.length; ) {
            int type = bytes[at + 6];
            from = type == 3 || type == 4 ? from : at;
            at += 7 + (bytes[at + 4] & 0xFF) + ((bytes[at + 5] & 0xFF) << 8);
            if (type != 2 && type != 3) {
                records.add(new Extent(from, at));
            }
            at += BLOCK - at % BLOCK < 7 ? BLOCK - at % BLOCK : 0;
        }
        return records;
    }

    static void zero(Path file, int from, int to) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        Arrays.fill(bytes, from, to, (byte) 0);
        Files.write(file, bytes);
    }

    static Map<Path, Hash> contents(Path data) throws IOException {
        Map<Path, Hash> contents = new HashMap<>();
        for (Path file : named(data, ".*")) {
            contents.put(file, Hash.sha256(Files.readAllBytes(file)));
        }
        return contents;
    }
}
