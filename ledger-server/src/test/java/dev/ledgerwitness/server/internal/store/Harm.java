package dev.ledgerwitness.server.internal.store;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import org.rocksdb.ColumnFamilyDescriptor;
import org.rocksdb.ColumnFamilyHandle;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/** What can happen to the bytes of a file, a record or a row. */
enum Harm {
    DROP,
    TRUNCATE,
    ZERO,
    FLIP;

    /** Empty if they are gone. */
    Optional<byte[]> apply(byte[] bytes, Random random) {
        if (this == DROP || bytes.length == 0) {
            return Optional.empty();
        }
        byte[] harmed = bytes.clone();
        int at = random.nextInt(bytes.length);
        switch (this) {
            case TRUNCATE -> harmed = Arrays.copyOf(bytes, at);
            case ZERO -> {
                int from = random.nextInt(3) == 0 ? 0 : at;
                Arrays.fill(
                        harmed, from, random.nextBoolean() ? bytes.length : Math.min(bytes.length, from + 512), (byte)
                                0);
            }
            default -> harmed[at] ^= (byte) (1 << random.nextInt(Byte.SIZE));
        }
        return Optional.of(harmed);
    }

    void toFile(Path file, Random random) throws IOException {
        Optional<byte[]> harmed = apply(Files.readAllBytes(file), random);
        Files.delete(file);
        if (harmed.isPresent()) {
            Files.write(file, harmed.get());
        }
    }

    /** The rest of the file stays where it is, so what is dropped or cut off reads as zeros. */
    void toPart(Path file, int from, int to, Random random) throws IOException {
        byte[] bytes = Files.readAllBytes(file);
        byte[] part = apply(Arrays.copyOfRange(bytes, from, to), random).orElse(new byte[0]);
        System.arraycopy(Arrays.copyOf(part, to - from), 0, bytes, from, to - from);
        Files.write(file, bytes);
    }

    /** Beneath RocksDB's checksums, and then compacted, so that no earlier version of the row is left. */
    void toRow(Path data, Table table, byte[] key, Random random) {
        NativeLibrary.loadFor(data);
        List<ColumnFamilyHandle> handles = new ArrayList<>();
        try (RocksOptions options = new RocksOptions();
                RocksDB rocks = RocksDB.open(
                        options.database(RocksDatabase.Mode.WRITE),
                        data.resolve("db").toString(),
                        Arrays.stream(Table.values())
                                .map(each -> new ColumnFamilyDescriptor(each.storedName(), options.table(each)))
                                .toList(),
                        handles)) {
            ColumnFamilyHandle handle = handles.get(table.ordinal());
            Optional<byte[]> harmed =
                    apply(Objects.requireNonNull(rocks.get(handle, key), "there is no such row"), random);
            if (harmed.isPresent()) {
                rocks.put(handle, key, harmed.get());
            } else {
                rocks.delete(handle, key);
            }
            rocks.compactRange(handle);
            handles.forEach(ColumnFamilyHandle::close);
        } catch (RocksDBException e) {
            throw new IllegalStateException(e);
        }
    }
}
