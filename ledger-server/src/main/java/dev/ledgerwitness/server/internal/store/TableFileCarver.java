package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.merkle.EntryBundle;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BiConsumer;

/**
 * Finds the leaves in a table file whose index is lost, by trying to read a block at each offset. RocksDB writes a block
 * either as it is, or as a varint of its size, its LZ4 sequences and a byte that says so. Not thread-safe.
 */
final class TableFileCarver {
    private static final byte LZ4 = 4;
    private static final int MIN_MATCH = 4;
    private static final int MORE = 15;

    /** The blocks of leaves end with the first leaf that takes them past 8 KiB. */
    private static final int MAX_BLOCK = 2 * EntryBundle.MAX_LEAF_BYTES;

    private final ByteBuffer file;
    private final byte[] block = new byte[MAX_BLOCK];

    /** Where to read from, by the index of the first leaf that is found there. */
    private final NavigableMap<Long, Integer> offsets = new TreeMap<>();

    TableFileCarver(Path path) {
        try (FileChannel channel = FileChannel.open(path)) {
            file = channel.map(FileChannel.MapMode.READ_ONLY, 0, Math.min(channel.size(), Integer.MAX_VALUE));
        } catch (IOException e) {
            throw InputFiles.failure("read", path, e);
        }
        for (int at = 0; at < file.limit(); at = file.position()) {
            List<Leaf> leaves = leavesAt(at);
            if (!leaves.isEmpty()) {
                offsets.putIfAbsent(leaves.get(0).index(), at);
            }
        }
    }

    /** Visits the legible leaves in {@code [from, to)}. */
    void leaves(long from, long to, BiConsumer<Long, byte[]> visitor) {
        for (int at : offsets.subMap(Objects.requireNonNullElse(offsets.floorKey(from), from), to)
                .values()) {
            leavesAt(at).stream()
                    .filter(leaf -> from <= leaf.index() && leaf.index() < to)
                    .forEach(leaf -> visitor.accept(leaf.index(), leaf.bytes()));
        }
    }

    /** Moves on to the next offset that is worth trying. */
    private List<Leaf> leavesAt(int at) {
        int size = decompress(file.position(at));
        List<Leaf> leaves = size > 0 ? LeafCarver.carve(Arrays.copyOf(block, size)) : List.of();
        if (!leaves.isEmpty()) {
            return leaves;
        }
        file.position(at + 1);
        return LeafCarver.leafAt(file, at).stream().toList();
    }

    /** Returns the size of the block that it has put in {@link #block}, or 0 if none starts here. */
    private int decompress(ByteBuffer in) {
        int size = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7) {
            next = next(in);
            size |= (next & 0x7F) << shift;
            if (size > MAX_BLOCK || shift > 14) {
                return 0;
            }
        }
        for (int done = 0; ; ) {
            int token = next(in);
            int literals = length(token >> 4, in);
            if (literals > Math.min(size - done, in.remaining())) {
                return 0;
            }
            in.get(block, done, literals);
            done += literals;
            if (done == size) {
                return next(in) == LZ4 ? size : 0;
            }
            int distance = next(in) | next(in) << 8;
            int end = done + MIN_MATCH + length(token & MORE, in);
            if (distance == 0 || distance > done || end > size) {
                return 0;
            }
            for (; done < end; done++) {
                block[done] = block[done - distance];
            }
        }
    }

    /** A length of 15 goes on in the bytes after it, for as long as they are 255. */
    private static int length(int start, ByteBuffer in) {
        int length = start;
        for (int more = start == MORE ? 0xFF : 0; more == 0xFF && length <= MAX_BLOCK; length += more) {
            more = next(in);
        }
        return length;
    }

    /** Zeros follow the end, and are never a block. */
    private static int next(ByteBuffer in) {
        return in.hasRemaining() ? Byte.toUnsignedInt(in.get()) : 0;
    }
}
