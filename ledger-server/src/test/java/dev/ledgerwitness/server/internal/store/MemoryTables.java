package dev.ledgerwitness.server.internal.store;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.Stream;

/** A store's rows in memory, where a power cut loses any tail of the writes that were not synced. */
public final class MemoryTables implements Tables {
    private final Map<Table, NavigableMap<byte[], byte[]>> tables = new EnumMap<>(Table.class);
    private final List<List<Row>> writes;
    private final Runnable aroundWrite;
    private int synced;

    /** @param aroundWrite runs before and after each write */
    public MemoryTables(Runnable aroundWrite) {
        this(List.of(), aroundWrite);
    }

    private MemoryTables(List<List<Row>> kept, Runnable aroundWrite) {
        this.writes = new ArrayList<>(kept);
        this.synced = kept.size();
        this.aroundWrite = aroundWrite;
        Stream.of(Table.values()).forEach(table -> tables.put(table, new TreeMap<>(Arrays::compareUnsigned)));
        kept.forEach(this::apply);
    }

    /** What the next process finds. */
    public MemoryTables afterPowerCut(Random random, Runnable nextAroundWrite) {
        return new MemoryTables(
                writes.subList(0, synced + random.nextInt(writes.size() - synced + 1)), nextAroundWrite);
    }

    public Store store() {
        return new Store(Path.of("memory"), FormatFile.VERSION, this);
    }

    @Override
    public Optional<byte[]> get(Table table, byte[] key) {
        return Optional.ofNullable(tables.get(table).get(key));
    }

    @Override
    public void scan(Table table, byte[] prefix, byte[] first, BiPredicate<byte[], byte[]> visitor) {
        for (Map.Entry<byte[], byte[]> row :
                tables.get(table).tailMap(first, true).entrySet()) {
            if (!Arrays.equals(Arrays.copyOf(row.getKey(), prefix.length), prefix)
                    || !visitor.test(row.getKey(), row.getValue())) {
                return;
            }
        }
    }

    @Override
    public void write(List<Row> rows, boolean sync) {
        aroundWrite.run();
        writes.add(List.copyOf(rows));
        apply(rows);
        synced = sync ? writes.size() : synced;
        aroundWrite.run();
    }

    private void apply(List<Row> rows) {
        rows.forEach(row -> tables.get(row.table()).put(row.key(), row.value()));
    }

    @Override
    public void close() {}
}
