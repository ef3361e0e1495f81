package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.SstFileReader;
import org.rocksdb.SstFileReaderIterator;

/** One of RocksDB's table files, read by itself, with no manifest. Not thread-safe. */
final class TableFile implements AutoCloseable {
    private final Options options = new Options();
    private final ReadOptions reading = new ReadOptions().setFillCache(false);
    private final SstFileReader reader = new SstFileReader(options);
    private final Path path;

    /** Fails if the file's footer or index is damaged. */
    TableFile(Path path) {
        this.path = path;
        try {
            reader.open(path.toString());
        } catch (RocksDBException e) {
            close();
            throw unreadable(e);
        }
    }

    Table table() {
        try {
            byte[] name = reader.getTableProperties().getColumnFamilyName();
            return Arrays.stream(Table.values())
                    .filter(table -> Arrays.equals(table.storedName(), name))
                    .findFirst()
                    .orElseThrow(() -> Store.damaged(InputFiles.show(path) + " is of no table of a log"));
        } catch (RocksDBException e) {
            throw unreadable(e);
        }
    }

    /** Empty if the block that holds it is damaged. */
    Optional<byte[]> firstKey() {
        return keyAfter(SstFileReaderIterator::seekToFirst);
    }

    Optional<byte[]> lastKey() {
        return keyAfter(SstFileReaderIterator::seekToLast);
    }

    private Optional<byte[]> keyAfter(Consumer<SstFileReaderIterator> seek) {
        try (SstFileReaderIterator rows = reader.newIterator(reading)) {
            seek.accept(rows);
            return rows.isValid() ? Optional.of(rows.key()) : Optional.empty();
        }
    }

    /** Visits those of these ascending keys that are in an intact block, each with its value. */
    void read(List<byte[]> keys, BiConsumer<byte[], byte[]> visitor) {
        try (SstFileReaderIterator rows = reader.newIterator(reading)) {
            for (byte[] key : keys) {
                if (!isAt(rows, key)) {
                    rows.seek(key);
                }
                if (isAt(rows, key)) {
                    visitor.accept(key, rows.value());
                    rows.next();
                }
            }
        }
    }

    private static boolean isAt(SstFileReaderIterator rows, byte[] key) {
        return rows.isValid() && Arrays.equals(rows.key(), key);
    }

    private LedgerException unreadable(RocksDBException e) {
        return new LedgerException(
                Code.STORE_DAMAGED,
                "cannot read " + InputFiles.show(path) + ": " + Text.printable(String.valueOf(e.getMessage())),
                e);
    }

    @Override
    public void close() {
        reader.close();
        reading.close();
        options.close();
    }
}
