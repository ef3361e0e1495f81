package dev.ledgerwitness.client.internal.log.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.zip.CRC32C;

/**
 * What a log showed at one checkpoint, in a file that can cross an air gap: its key entries, and the hashes that prove
 * any smaller tree consistent with it. docs/formats.md gives the bytes.
 *
 * <p>Nothing in it is trusted, and its checksum only tells a bad copy from a lie. It is read in place, so memory does
 * not grow with its size.
 */
public final class ExportFile implements LogSource, AutoCloseable {
    private static final String FORMAT = "ledger-witness/export/v";
    static final String HEADER = FORMAT + "1\n";

    /** A key entry's index and length. */
    static final int ENTRY_HEAD = Long.BYTES + Short.BYTES;

    private final Path file;
    private final FileChannel channel;

    /** Where the checksum starts. */
    private final long end;

    private final SignedCheckpoint checkpoint;
    private final long treeSize;
    private final long hashesAt;
    private final byte[] lastLeaf;
    private final long keyEntriesAt;

    private ExportFile(Path file, FileChannel channel) throws IOException {
        this.file = file;
        this.channel = channel;
        this.end = channel.size() - Integer.BYTES;
        requireHeader();
        requireChecksum();

        int noteLength = read(HEADER.length(), Integer.BYTES).getInt();
        if (noteLength < 0 || noteLength > SignedCheckpoint.MAX_BYTES) {
            throw malformed("its checkpoint's length is out of range");
        }
        long noteAt = (long) HEADER.length() + Integer.BYTES;
        this.checkpoint = parseCheckpoint(read(noteAt, noteLength).array());
        this.treeSize = checkpoint.checkpoint().head().size();
        if (treeSize > end / Hash.LENGTH) {
            throw malformed("it is too short for a tree of size " + treeSize);
        }
        this.hashesAt = noteAt + noteLength;
        long lastLeafAt = hashesAt + hashesFor(treeSize) * Hash.LENGTH;
        int lastLength = Short.toUnsignedInt(read(lastLeafAt, Short.BYTES).getShort());
        this.lastLeaf = read(lastLeafAt + Short.BYTES, lastLength).array();
        this.keyEntriesAt = lastLeafAt + Short.BYTES + lastLength;
    }

    /** The caller closes it. */
    public static ExportFile open(Path file) {
        try {
            if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
                throw new FormatException(InputFiles.show(file) + " is not a regular file, as an export must be;"
                        + " for a mirror's folder, use --log");
            }
            FileChannel channel = FileChannel.open(file);
            try {
                return new ExportFile(file, channel);
            } catch (IOException | RuntimeException e) {
                channel.close();
                throw e;
            }
        } catch (IOException e) {
            throw InputFiles.failure("read", file, e);
        }
    }

    private void requireHeader() {
        String start = new String(read(0, (int) Math.max(0, Math.min(end, 64))).array(), ISO_8859_1);
        if (start.startsWith(HEADER)) {
            return;
        }
        if (start.matches("(?s)" + FORMAT + "([2-9]|[1-9][0-9]+)\n.*")) {
            throw new LedgerException(
                    Code.UPGRADE_NEEDED,
                    InputFiles.show(file) + " is an export of a later format; upgrade Ledger Witness");
        }
        throw start.replace("\0", "").contains(FORMAT)
                ? damaged()
                : new FormatException(
                        InputFiles.show(file) + " is not an export; make one with ledger sync --export FILE");
    }

    private void requireChecksum() throws IOException {
        CRC32C checksum = new CRC32C();
        ByteBuffer block = ByteBuffer.allocate(1 << 16);
        for (long at = 0; at < end; at += block.limit()) {
            checksum.update(fill(block.clear().limit((int) Math.min(block.capacity(), end - at)), at));
        }
        if (fill(ByteBuffer.allocate(Integer.BYTES), end).getInt() != (int) checksum.getValue()) {
            throw damaged();
        }
    }

    private SignedCheckpoint parseCheckpoint(byte[] note) {
        try {
            return SignedCheckpoint.parse(note);
        } catch (FormatException e) {
            throw malformed(e.getMessage());
        }
    }

    /** How many hashes are stored for the first {@code leaves} leaves: those at every eighth level of the tree. */
    private static long hashesFor(long leaves) {
        return leaves == 0 ? 0 : leaves + hashesFor(leaves >> Tile.HEIGHT);
    }

    private Hash subtree(int level, long index) {
        if (level % Tile.HEIGHT != 0) {
            return TreeHash.node(subtree(level - 1, 2 * index), subtree(level - 1, 2 * index + 1));
        }
        // A subtree's hash follows that of its last leaf, and of the smaller subtrees that end there.
        long position = hashesFor(((index + 1) << level) - 1) + level / Tile.HEIGHT;
        return Hash.fromBytes(
                read(hashesAt + position * Hash.LENGTH, Hash.LENGTH).array());
    }

    private void requireCovers(long size) {
        if (size > treeSize) {
            throw new LedgerException(
                    Code.LOG_UNREACHABLE, "the export ends at size " + treeSize + ", before the tree of size " + size);
        }
    }

    @Override
    public boolean isLive() {
        return false;
    }

    @Override
    public SignedCheckpoint checkpoint() {
        return checkpoint;
    }

    @Override
    public byte[] leaf(long index, long size) {
        if (index == treeSize - 1) {
            return lastLeaf.clone();
        }
        List<RawLeaf> found = new ArrayList<>();
        keyEntries(index, index, size, found::add);
        return found.stream()
                .findFirst()
                .orElseThrow(() -> new LedgerException(Code.LOG_UNREACHABLE, "the export does not hold entry " + index))
                .bytes();
    }

    @Override
    public Hash leafHash(long index, long size) {
        requireCovers(size);
        return subtree(0, index);
    }

    @Override
    public void leafHashes(long size, Consumer<Hash> sink) {
        requireCovers(size);
        for (long index = 0; index < size; index++) {
            sink.accept(subtree(0, index));
        }
    }

    @Override
    public InclusionProof inclusion(long index, long size) {
        requireCovers(size);
        return InclusionProof.prove(this::subtree, index, size);
    }

    @Override
    public ConsistencyProof consistency(long oldSize, long newSize) {
        requireCovers(newSize);
        return ConsistencyProof.prove(this::subtree, oldSize, newSize);
    }

    @Override
    public void keyEntries(long start, long newest, long size, Consumer<RawLeaf> sink) {
        long previous = -1;
        for (long at = keyEntriesAt; at < end; ) {
            ByteBuffer head = read(at, ENTRY_HEAD);
            long index = head.getLong();
            int length = Short.toUnsignedInt(head.getShort());
            if (index <= previous || index >= treeSize) {
                throw malformed("its key entries are out of order");
            }
            if (index > newest) {
                return;
            }
            if (index >= start) {
                sink.accept(new RawLeaf(index, read(at + ENTRY_HEAD, length).array()));
            }
            previous = index;
            at += ENTRY_HEAD + length;
        }
    }

    @Override
    public OptionalLong findAnchor(Hash manifest, long size) {
        throw new LedgerException(
                Code.LOG_UNREACHABLE, "an export cannot be searched for anchors; get the proof from the pack's signer");
    }

    private ByteBuffer read(long at, int length) {
        if (length > 0 && at + length > end) {
            throw malformed("it ends too soon");
        }
        try {
            return fill(ByteBuffer.allocate(length), at);
        } catch (IOException e) {
            throw InputFiles.failure("read", file, e);
        }
    }

    private ByteBuffer fill(ByteBuffer buffer, long at) throws IOException {
        while (buffer.hasRemaining()) {
            if (channel.read(buffer, at + buffer.position()) < 0) {
                throw damaged();
            }
        }
        return buffer.flip();
    }

    private FormatException damaged() {
        return new FormatException(InputFiles.show(file)
                + " was cut short or changed after it was exported; copy it again, as a binary file");
    }

    private FormatException malformed(String why) {
        return new FormatException(InputFiles.show(file) + " is not a valid export: " + why + "; export it again");
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw InputFiles.failure("close", file, e);
        }
    }
}
