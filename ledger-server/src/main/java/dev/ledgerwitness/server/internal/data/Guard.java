package dev.ledgerwitness.server.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.CRC32C;

/**
 * The newest checkpoint that may have left the process, kept apart from the database so that it outlives a restore.
 *
 * <p>The file has two slots on separate pages, each a tag, size, root, time and CRC-32C. They are overwritten in turn,
 * so a torn write spoils only a mark that nobody has seen, and a write needs one {@code fdatasync} and no free space.
 */
public final class Guard implements AutoCloseable {
    /** A tree, and the log time at which it was signed. */
    public record Mark(TreeHead tree, Instant time) {
        private static final Comparator<Mark> ORDER =
                Comparator.<Mark>comparingLong(mark -> mark.tree().size()).thenComparing(Mark::time);

        public boolean isAfter(Mark other) {
            return ORDER.compare(this, other) > 0;
        }
    }

    private static final byte[] TAG = "ledger-guard/v1\n".getBytes(UTF_8);
    private static final int SLOT = 4096;
    private static final int CHECKED = TAG.length + 2 * Long.BYTES + Hash.LENGTH;

    private final Path file;
    private final FileChannel channel;
    private Mark newest;
    private boolean whole;
    private int nextSlot;

    private Guard(Path file, byte[] content) throws IOException {
        this.file = file;
        this.newest = newest(file, content);
        this.whole = isWhole(content);
        this.nextSlot = decode(content, 0).equals(Optional.of(newest)) ? 1 : 0;
        this.channel = FileChannel.open(file, StandardOpenOption.WRITE);
    }

    public static void create(Path file, Mark mark) {
        DurableFiles.replace(
                file,
                ByteBuffer.allocate(2 * SLOT)
                        .put(encode(mark))
                        .position(SLOT)
                        .put(encode(mark))
                        .array());
    }

    public static Mark read(Path file) {
        return newest(file, content(file));
    }

    /**
     * Whether both slots are intact. If one is not, it may have been spoilt after it was written, so the log may have gone
     * further than the other says.
     */
    public static boolean isWhole(Path file) {
        return isWhole(content(file));
    }

    private static boolean isWhole(byte[] content) {
        return decode(content, 0).isPresent() && decode(content, SLOT).isPresent();
    }

    public static Guard open(Path file) {
        try {
            return new Guard(file, content(file));
        } catch (IOException e) {
            throw InputFiles.failure("write", file, e);
        }
    }

    public Mark mark() {
        return newest;
    }

    /** Returns once the mark, or a later one, is on disk and both slots are intact. Not thread-safe. */
    public void advance(Mark mark) {
        if (mark.isAfter(newest) || !whole) {
            Mark next = mark.isAfter(newest) ? mark : newest;
            try {
                for (ByteBuffer rest = encode(next); rest.hasRemaining(); ) {
                    channel.write(rest, (long) nextSlot * SLOT + rest.position());
                }
                channel.force(false);
            } catch (IOException e) {
                throw InputFiles.failure("write", file, e);
            }
            newest = next;
            whole = true;
            nextSlot ^= 1;
        }
    }

    private static byte[] content(Path file) {
        if (Files.notExists(file)) {
            throw unusable(file, "missing");
        }
        return InputFiles.read(file, 2 * SLOT);
    }

    private static Mark newest(Path file, byte[] content) {
        return Stream.concat(decode(content, 0).stream(), decode(content, SLOT).stream())
                .max(Mark.ORDER)
                .orElseThrow(() -> unusable(file, "damaged"));
    }

    private static LedgerException unusable(Path file, String state) {
        return new LedgerException(
                Code.STORE_DAMAGED,
                "the guard " + InputFiles.show(file) + " is " + state
                        + ", so nothing shows that the database is the newest,"
                        + " and signing could fork the log. Run `ledger-server restore`, with --from for each mirror");
    }

    private static ByteBuffer encode(Mark mark) {
        ByteBuffer slot = ByteBuffer.allocate(CHECKED + Integer.BYTES)
                .put(TAG)
                .putLong(mark.tree().size())
                .put(mark.tree().root().bytes())
                .putLong(mark.time().toEpochMilli());
        return slot.putInt(checksum(slot.array(), 0)).flip();
    }

    private static Optional<Mark> decode(byte[] content, int offset) {
        ByteBuffer slot = ByteBuffer.wrap(content);
        int size = offset + TAG.length;
        if (content.length < offset + CHECKED + Integer.BYTES
                || !Arrays.equals(content, offset, offset + TAG.length, TAG, 0, TAG.length)
                || slot.getInt(offset + CHECKED) != checksum(content, offset)
                || slot.getLong(size) < 0) {
            return Optional.empty();
        }
        return Optional.of(new Mark(
                new TreeHead(slot.getLong(size), Hash.fromBytes(content, size + Long.BYTES)),
                Instant.ofEpochMilli(slot.getLong(size + Long.BYTES + Hash.LENGTH))));
    }

    private static int checksum(byte[] content, int offset) {
        CRC32C crc = new CRC32C();
        crc.update(content, offset, CHECKED);
        return (int) crc.getValue();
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
