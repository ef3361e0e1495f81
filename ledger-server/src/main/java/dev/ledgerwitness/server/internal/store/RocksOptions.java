package dev.ledgerwitness.server.internal.store;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Properties;
import org.rocksdb.BlockBasedTableConfig;
import org.rocksdb.BloomFilter;
import org.rocksdb.Cache;
import org.rocksdb.ColumnFamilyOptions;
import org.rocksdb.CompressionType;
import org.rocksdb.ConfigOptions;
import org.rocksdb.DBOptions;
import org.rocksdb.IndexType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.LRUCache;
import org.rocksdb.RocksObject;
import org.rocksdb.WALRecoveryMode;

/** RocksDB's options, and the native objects behind them. Memory is the cache plus the write buffers, at any size. */
final class RocksOptions implements AutoCloseable {
    private static final long MIB = 1 << 20;

    private final Deque<RocksObject> owned = new ArrayDeque<>();
    private final Cache cache = own(new LRUCache(96 * MIB, 4, false, 0.6));

    <T extends RocksObject> T own(T object) {
        owned.push(object);
        return object;
    }

    DBOptions database(RocksDatabase.Mode mode) {
        boolean create = mode == RocksDatabase.Mode.CREATE;
        // RocksDB then notices a write-ahead log that is lost or short when a later one exists. Java has no setter for
        // it.
        Properties untyped = new Properties();
        untyped.setProperty("track_and_verify_wals", "true");
        return own(DBOptions.getDBOptionsFromProps(own(new ConfigOptions()), untyped))
                .setCreateIfMissing(create)
                .setCreateMissingColumnFamilies(create)
                // Replay stops at damage, which may give a shorter tree: only the guard can say whether that is safe.
                .setWalRecoveryMode(WALRecoveryMode.PointInTimeRecovery)
                // Bounds the replay after a crash.
                .setMaxTotalWalSize(128 * MIB)
                // With a limit, files open as they are needed, so a start does not grow with the log. A reader beside
                // a running log must open them all at once, since compaction may delete any of them.
                .setMaxOpenFiles(mode == RocksDatabase.Mode.READ ? -1 : 4096)
                .setSkipStatsUpdateOnDbOpen(true)
                .setAllowFAllocate(false)
                .setAllowConcurrentMemtableWrite(false)
                .setMaxBackgroundJobs(2)
                // Spreads out the write-back of table files, which would otherwise stall the log's own syncs.
                .setBytesPerSync(MIB)
                .setMaxManifestFileSize(16 * MIB)
                .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
                .setMaxLogFileSize(4 * MIB)
                .setKeepLogFileNum(3);
    }

    ColumnFamilyOptions table(Table table) {
        BlockBasedTableConfig blocks = new BlockBasedTableConfig()
                .setBlockCache(cache)
                .setBlockSize(table == Table.LEAVES ? 8192 : 4096)
                .setIndexType(IndexType.kTwoLevelIndexSearch)
                .setCacheIndexAndFilterBlocks(true)
                .setCacheIndexAndFilterBlocksWithHighPriority(true)
                .setPinTopLevelIndexAndFilter(true);
        ColumnFamilyOptions options = own(new ColumnFamilyOptions());
        if (table == Table.IDENTITIES || table == Table.AUTHORS || table == Table.HASHES) {
            blocks.setFilterPolicy(own(new BloomFilter(10))).setPartitionFilters(true);
            options.setMemtableWholeKeyFiltering(true).setMemtablePrefixBloomSizeRatio(0.03);
        }
        boolean text = table == Table.LEAVES || table == Table.AUTHORS;
        // Only hashes that exist are asked for, so the last level's filter could never save a read.
        return options.setOptimizeFiltersForHits(table == Table.HASHES)
                .setTableFormatConfig(blocks)
                .setCompressionType(text ? CompressionType.LZ4_COMPRESSION : CompressionType.NO_COMPRESSION)
                .setWriteBufferSize(table == Table.LEAVES ? 32 * MIB : 16 * MIB)
                .setMaxBytesForLevelBase(64 * MIB);
    }

    @Override
    public void close() {
        owned.forEach(RocksObject::close);
    }
}
