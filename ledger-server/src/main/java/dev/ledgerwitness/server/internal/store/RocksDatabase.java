package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.BiPredicate;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.FlushOptions;
import org.rocksdb.LiveFileMetaData;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Status;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;
import org.slf4j.LoggerFactory;

/** RocksDB behind a gate, since closing it during a call crashes the JVM. Thread-safe. */
final class RocksDatabase implements Tables {
    /** What an opener may do. */
    enum Mode {
        CREATE,
        WRITE,
        /** Only read, beside a writer that may be running. */
        READ,
        /** Only read, where nobody writes. */
        INSPECT;

        boolean writes() {
            return this == CREATE || this == WRITE;
        }
    }

    @FunctionalInterface
    private interface Call<T> {
        T run() throws RocksDBException;
    }

    private final ReadWriteLock gate = new ReentrantReadWriteLock();
    private final List<ColumnFamilyHandle> tables = new ArrayList<>();
    private final Map<Table, ColumnFamilyHandle> handles = new EnumMap<>(Table.class);
    private final Path folder;
    private final Mode mode;
    private final RocksOptions tuning;
    private final WriteOptions synced;
    private final WriteOptions unsynced;
    private final RocksDB rocks;
    private boolean closed;

    RocksDatabase(Path folder, Mode mode) {
        NativeLibrary.loadFor(folder);
        this.folder = folder;
        this.mode = mode;
        this.tuning = new RocksOptions();
        this.synced = tuning.own(new WriteOptions()).setSync(true);
        this.unsynced = tuning.own(new WriteOptions());
        List<ColumnFamilyDescriptor> families = new ArrayList<>();
        for (Table table : Table.values()) {
            families.add(new ColumnFamilyDescriptor(table.storedName(), tuning.table(table)));
        }
        try {
            this.rocks = mode.writes()
                    ? RocksDB.open(tuning.database(mode), folder.toString(), families, tables)
                    : RocksDB.openReadOnly(tuning.database(mode), folder.toString(), families, tables);
        } catch (RocksDBException e) {
            tuning.close();
            throw failure("open", e);
        }
        Iterator<ColumnFamilyHandle> opened = tables.iterator();
        for (Table table : Table.values()) {
            handles.put(table, opened.next());
        }
    }

    /** Table files open only when they are needed, so RocksDB itself would start without one. */
    void requireWholeFiles() {
        for (LiveFileMetaData live : call("open", rocks::getLiveFilesMetaData)) {
            File file = new File(live.path(), live.fileName());
            if (file.length() != live.size()) {
                throw Store.damaged(InputFiles.show(file.toPath()) + " is missing or has the wrong size");
            }
        }
    }

    /** How many leaves have reached table files. The others are only in the write-ahead log. */
    long flushedLeaves() {
        return call("open", rocks::getLiveFilesMetaData).stream()
                .filter(live -> Arrays.equals(live.columnFamilyName(), Table.LEAVES.storedName()))
                .mapToLong(live -> Layout.lastNumber(live.largestKey()) + 1)
                .max()
                .orElse(0);
    }

    /** The sequence number of the newest row. */
    long lastSequence() {
        return call("open", rocks::getLatestSequenceNumber);
    }

    @Override
    public Optional<byte[]> get(Table table, byte[] key) {
        return call("read", () -> Optional.ofNullable(rocks.get(handle(table), key)));
    }

    @Override
    public void scan(Table table, byte[] prefix, byte[] first, BiPredicate<byte[], byte[]> visitor) {
        call("read", () -> {
            try (RocksIterator rows = rocks.newIterator(handle(table))) {
                for (rows.seek(first); rows.isValid(); rows.next()) {
                    byte[] key = rows.key();
                    boolean inside = key.length >= prefix.length
                            && Arrays.equals(key, 0, prefix.length, prefix, 0, prefix.length);
                    if (!inside || !visitor.test(key, rows.value())) {
                        break;
                    }
                }
                rows.status();
                return this;
            }
        });
    }

    @Override
    public void write(List<Row> rows, boolean sync) {
        call("write to", () -> {
            try (WriteBatch batch = new WriteBatch()) {
                for (Row row : rows) {
                    batch.put(handle(row.table()), row.key(), row.value());
                }
                rocks.write(sync ? synced : unsynced, batch);
                return this;
            }
        });
    }

    /** Deletes every row of a table whose keys start with a letter. The next synced write makes that last. */
    void clear(Table table) {
        call("write to", () -> {
            rocks.deleteRange(handle(table), unsynced, new byte[] {0}, new byte[] {(byte) 0xFF});
            return this;
        });
    }

    private ColumnFamilyHandle handle(Table table) {
        return Objects.requireNonNull(handles.get(table));
    }

    private <T> T call(String verb, Call<T> call) {
        Lock shared = gate.readLock();
        shared.lock();
        try {
            if (closed) {
                throw new LedgerException(Code.NOT_READY, "the log is shutting down; try again shortly");
            }
            return call.run();
        } catch (RocksDBException e) {
            throw failure(verb, e);
        } finally {
            shared.unlock();
        }
    }

    private LedgerException failure(String verb, RocksDBException e) {
        String what = "cannot " + verb + " the database in " + InputFiles.show(folder) + ": "
                + Text.printable(String.valueOf(e.getMessage()));
        Status status = e.getStatus();
        boolean surroundings =
                status != null && status.getCode() == Status.Code.IOError && !what.contains("No such file");
        return surroundings ? new LedgerException(Code.UNREADABLE, what, e) : Store.damaged(what);
    }

    @Override
    public void close() {
        gate.writeLock().lock();
        try {
            if (!closed) {
                closed = true;
                if (mode.writes()) {
                    flush(List.of(Table.values()));
                }
                tables.forEach(ColumnFamilyHandle::close);
                rocks.close();
                tuning.close();
            }
        } finally {
            gate.writeLock().unlock();
        }
    }

    /** Spares the next start a replay. Nothing depends on it. */
    void flush(List<Table> which) {
        try (FlushOptions options = new FlushOptions()) {
            rocks.flush(
                    options.setWaitForFlush(true).setAllowWriteStall(true),
                    which.stream().map(this::handle).toList());
        } catch (RocksDBException e) {
            LoggerFactory.getLogger(RocksDatabase.class)
                    .warn(
                            "The next start will replay the write-ahead log, as it could not be flushed: {}",
                            e.getMessage());
        }
    }
}
