package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * Reads one of RocksDB's write-ahead logs, and goes on past damage, which RocksDB does not.
 *
 * <p>The file is a run of 32 KiB blocks. A write is split into fragments that each fit in a block, after a header of
 * 7 bytes: a masked CRC-32C, a length and a type. A block's last bytes are padding if no header fits there.
 */
final class WriteAheadLog {
    /** Hears of the file's contents in order. */
    interface Visitor {
        /** An intact write, whose first row has this sequence number. {@link #rows} reads the batch. */
        void write(long sequence, ByteBuffer batch);

        /** The bytes in {@code [from, to)} are part of no intact write. */
        void gap(long from, long to);
    }

    private static final int BLOCK = 32 * 1024;
    private static final int HEADER = 7;
    private static final int BATCH_HEADER = 12;
    private static final int CRC_MASK = 0xa282ead8;

    private static final int WHOLE = 1;
    private static final int FIRST = 2;
    private static final int MIDDLE = 3;
    private static final int LAST = 4;
    private static final int PREDECESSOR = 130;

    private static final int PUT = 0x1;
    private static final int PUT_IN_TABLE = 0x5;
    private static final int DELETE_IN_TABLE = 0x4;
    private static final int DELETE_RANGE_IN_TABLE = 0xE;

    /** RocksDB numbers the tables in the order in which they were made. */
    private static final List<Table> TABLES = List.of(Table.values());

    private final Visitor visitor;
    private final ByteArrayOutputStream fragments = new ByteArrayOutputStream();

    /** Where the last intact write ends. */
    private long soundUntil;

    /** Where the write in {@link #fragments} starts, or -1 if there is none. */
    private long started = -1;

    private WriteAheadLog(Visitor visitor) {
        this.visitor = visitor;
    }

    /** A database's write-ahead logs, oldest first. */
    static List<Path> filesIn(Path folder) {
        return numberedFiles(folder, "log");
    }

    static List<Path> numberedFiles(Path folder, String extension) {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> String.valueOf(file.getFileName()).matches("[0-9]+\\." + extension))
                    .sorted(Comparator.<Path>comparingInt(
                                    file -> file.toString().length())
                            .thenComparing(Path::toString))
                    .toList();
        } catch (IOException e) {
            throw InputFiles.failure("read", folder, e);
        }
    }

    static void read(Path file, Visitor visitor) {
        WriteAheadLog log = new WriteAheadLog(visitor);
        long offset = 0;
        try (InputStream in = Files.newInputStream(file)) {
            for (byte[] block = in.readNBytes(BLOCK); block.length > 0; block = in.readNBytes(BLOCK)) {
                log.readBlock(ByteBuffer.wrap(block).order(ByteOrder.LITTLE_ENDIAN), offset);
                offset += block.length;
            }
        } catch (IOException e) {
            throw InputFiles.failure("read", file, e);
        }
        log.reportGapBefore(offset);
    }

    private void readBlock(ByteBuffer block, long offset) {
        for (int at = 0; at + HEADER <= block.limit(); ) {
            int length = Short.toUnsignedInt(block.getShort(at + Integer.BYTES));
            int type = Byte.toUnsignedInt(block.get(at + HEADER - 1));
            boolean known = (type >= WHOLE && type <= LAST) || type == PREDECESSOR;
            if (known && at + HEADER + length <= block.limit() && block.getInt(at) == checksum(block, at, length)) {
                take(type, block.slice(at + HEADER, length), offset + at);
                at += HEADER + length;
            } else {
                started = -1;
                at++;
            }
        }
    }

    private static int checksum(ByteBuffer block, int at, int length) {
        CRC32C crc = new CRC32C();
        crc.update(block.slice(at + HEADER - 1, length + 1));
        return Integer.rotateRight((int) crc.getValue(), 15) + CRC_MASK;
    }

    private void take(int type, ByteBuffer fragment, long offset) {
        if (type != MIDDLE && type != LAST) {
            fragments.reset();
            started = offset;
        }
        if (started < 0) {
            return;
        }
        fragments.write(fragment.array(), fragment.arrayOffset(), fragment.limit());
        if (type != FIRST && type != MIDDLE) {
            reportGapBefore(started);
            soundUntil = offset + HEADER + fragment.limit();
            started = -1;
            if (type != PREDECESSOR && fragments.size() >= BATCH_HEADER) {
                ByteBuffer batch = ByteBuffer.wrap(fragments.toByteArray()).order(ByteOrder.LITTLE_ENDIAN);
                visitor.write(batch.getLong(0), batch.position(BATCH_HEADER));
            }
        }
    }

    private void reportGapBefore(long offset) {
        long leftInBlock = BLOCK - soundUntil % BLOCK;
        if (offset > soundUntil + (leftInBlock < HEADER ? leftInBlock : 0)) {
            visitor.gap(soundUntil, offset);
        }
    }

    /** The rows that a write puts. */
    static List<Row> rows(ByteBuffer batch) {
        List<Row> rows = new ArrayList<>();
        while (batch.hasRemaining()) {
            int kind = batch.get();
            if (kind != PUT && kind != PUT_IN_TABLE && kind != DELETE_IN_TABLE && kind != DELETE_RANGE_IN_TABLE) {
                // No release writes anything else, and its length is unknown.
                break;
            }
            int table = kind == PUT ? 0 : varint(batch);
            byte[] key = string(batch);
            byte[] value = kind == DELETE_IN_TABLE ? Layout.NOTHING : string(batch);
            if ((kind == PUT || kind == PUT_IN_TABLE) && table < TABLES.size()) {
                rows.add(new Row(TABLES.get(table), key, value));
            }
        }
        return rows;
    }

    private static byte[] string(ByteBuffer in) {
        byte[] bytes = new byte[varint(in)];
        in.get(bytes);
        return bytes;
    }

    private static int varint(ByteBuffer in) {
        int value = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = in.get();
            value |= (next & 0x7F) << shift;
            if (next >= 0) {
                return value;
            }
        }
    }

    /** What is left of the writes in a gap: its bytes, without the header that starts each block. */
    static byte[] remains(Path file, long from, long to) {
        ByteArrayOutputStream remains = new ByteArrayOutputStream();
        try (InputStream in = Files.newInputStream(file)) {
            in.skipNBytes(from);
            for (long at = from; at < to; at += BLOCK - at % BLOCK) {
                byte[] part = in.readNBytes((int) Math.min(to - at, BLOCK - at % BLOCK));
                int header = at % BLOCK == 0 ? Math.min(HEADER, part.length) : 0;
                remains.write(part, header, part.length - header);
            }
        } catch (IOException e) {
            throw InputFiles.failure("read", file, e);
        }
        return remains.toByteArray();
    }
}
