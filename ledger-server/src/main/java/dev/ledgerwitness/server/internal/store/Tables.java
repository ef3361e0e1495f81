package dev.ledgerwitness.server.internal.store;

import java.util.List;
import java.util.Optional;
import java.util.function.BiPredicate;

/** The rows on which a store appends and reads. They are in RocksDB, or in a simulation in memory. */
interface Tables extends AutoCloseable {
    Optional<byte[]> get(Table table, byte[] key);

    /** Visits the rows that have a prefix, in order from {@code first}, while the visitor returns true. */
    void scan(Table table, byte[] prefix, byte[] first, BiPredicate<byte[], byte[]> visitor);

    /** Writes all of the rows or none. After a failure, which of the two is unknown. */
    void write(List<Row> rows, boolean sync);

    @Override
    void close();
}
