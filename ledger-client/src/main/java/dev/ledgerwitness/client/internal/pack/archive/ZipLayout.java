package dev.ledgerwitness.client.internal.pack.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.internal.Text;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;

/**
 * Checks that a zip tells one story. It lists its members twice, in a header before each and in a directory at the end, and
 * programs differ in which they believe. So the two must agree, and every byte must belong to one of them or to a member.
 * The offsets are those of PKWARE's APPNOTE, section 4.3.
 */
final class ZipLayout {
    private static final int LOCAL = 0x04034b50;
    private static final int DESCRIPTOR = 0x08074b50;
    private static final int CENTRAL = 0x02014b50;
    private static final int END64 = 0x06064b50;
    private static final int LOCATOR = 0x07064b50;
    private static final int END = 0x06054b50;

    private static final int LOCAL_BYTES = 30;
    private static final int CENTRAL_BYTES = 46;
    private static final int END64_BYTES = 56;
    private static final int LOCATOR_BYTES = 20;
    private static final int END_BYTES = 22;

    /** In a field of four bytes, this says that the value is in a Zip64 record. */
    private static final long SEE_ZIP64 = 0xFFFFFFFFL;

    private static final int ZIP64_FIELD = 0x0001;
    private static final int UNICODE_PATH_FIELD = 0x7075;

    /** ASi's and libarchive's extra fields, which can turn a file into a link. */
    private static final Set<Integer> FILE_TYPE_FIELDS = Set.of(0x756e, 0x6c78);

    /** The flags for encryption, a data descriptor and UTF-8. */
    private static final int TELLING_FLAGS = 0x0809;

    private record Directory(long count, long start, long end) {}

    private final FileChannel channel;
    private final Directory directory;

    /** Finds and bounds the directory, before anything loads it. */
    ZipLayout(FileChannel channel, MemberIndex index) throws IOException {
        this.channel = channel;
        TarReader.requireNoTarHeader(Arrays.copyOf(
                read(0, (int) Math.min(channel.size(), TarReader.BLOCK)).array(), TarReader.BLOCK));
        this.directory = findDirectory();
        if (directory.count() > MemberIndex.MAX_MEMBERS) {
            throw Refusals.overLimit(MemberIndex.MAX_MEMBERS + " members");
        }
        index.countHeader(directory.end() - directory.start());
        long at = directory.start();
        for (long i = 0; i < directory.count(); i++) {
            ByteBuffer header = read(at, CENTRAL_BYTES);
            require(header.getInt(0) == CENTRAL, "its directory is shorter than it says");
            byte[] name = read(at + CENTRAL_BYTES, u16(header, 28)).array();
            extraFields(read(at + CENTRAL_BYTES + name.length, u16(header, 30)), name);
            at += CENTRAL_BYTES + name.length + u16(header, 30) + u16(header, 32);
        }
        require(at == directory.end(), "its directory is longer than it says");
    }

    static boolean startsLikeAZip(FileChannel channel) throws IOException {
        ByteBuffer first = ByteBuffer.allocate(Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        channel.read(first, 0);
        return first.getInt(0) == LOCAL;
    }

    private Directory findDirectory() throws IOException {
        long tailStart = Math.max(0, channel.size() - END_BYTES - 0xFFFF);
        ByteBuffer tail = read(tailStart, (int) (channel.size() - tailStart));
        int found = tail.limit() - Integer.BYTES;
        while (found >= 0 && tail.getInt(found) != END) {
            found--;
        }
        if (found < 0) {
            throw new EOFException();
        }
        long at = tailStart + found;
        ByteBuffer end = read(at, END_BYTES);
        require(at + END_BYTES + u16(end, 20) == channel.size(), "there is more after its end");
        if (end.getInt(4) != 0 || u16(end, 8) != u16(end, 10)) {
            throw Refusals.unsupported("several parts");
        }
        if (at >= LOCATOR_BYTES && read(at - LOCATOR_BYTES, Integer.BYTES).getInt(0) == LOCATOR) {
            return findDirectory64(end, at - LOCATOR_BYTES - END64_BYTES);
        }
        require(u32(end, 16) + u32(end, 12) == at, "its directory is not where it says");
        return new Directory(u16(end, 10), u32(end, 16), at);
    }

    private Directory findDirectory64(ByteBuffer end, long at) throws IOException {
        ByteBuffer wide = read(at, END64_BYTES + LOCATOR_BYTES);
        long count = wide.getLong(32);
        long size = wide.getLong(40);
        long start = wide.getLong(48);
        require(
                wide.getInt(0) == END64
                        && wide.getLong(END64_BYTES + 8) == at
                        && start >= 0
                        && size >= 0
                        && start + size == at,
                "its directory is not where it says");
        // unzip passes over a wide record that speaks of other parts, and then looks for the directory further on.
        require(
                wide.getLong(4) == END64_BYTES - 12
                        && wide.getLong(16) == 0
                        && wide.getInt(END64_BYTES + 4) == 0
                        && wide.getInt(END64_BYTES + 16) == 1
                        && count >= 0
                        && wide.getLong(24) == count
                        && (u16(end, 10) == count || u16(end, 10) == 0xFFFF)
                        && (u32(end, 12) == size || u32(end, 12) == SEE_ZIP64)
                        && (u32(end, 16) == start || u32(end, 16) == SEE_ZIP64),
                "its two end records disagree");
        return new Directory(count, start, at);
    }

    /** {@code entries} are the directory's, in the order of their places in the file. */
    void requireAgrees(List<ZipArchiveEntry> entries) throws IOException {
        require(
                !entries.isEmpty()
                        && entries.size() == directory.count()
                        && entries.get(0).getLocalHeaderOffset() == 0,
                "its first member is not in its directory");
        for (int i = 0; i < entries.size(); i++) {
            long next = i + 1 < entries.size() ? entries.get(i + 1).getLocalHeaderOffset() : directory.start();
            if (!agrees(entries.get(i), next)) {
                throw Refusals.ambiguous("its directory and its members' own headers disagree, at "
                        + Text.quote(entries.get(i).getName()));
            }
        }
    }

    private boolean agrees(ZipArchiveEntry entry, long next) throws IOException {
        long at = entry.getLocalHeaderOffset();
        ByteBuffer header = read(at, LOCAL_BYTES);
        byte[] name = read(at + LOCAL_BYTES, u16(header, 26)).array();
        if (header.getInt(0) != LOCAL
                || !Arrays.equals(name, entry.getRawName())
                || ((u16(header, 6) ^ entry.getRawFlag()) & TELLING_FLAGS) != 0
                || u16(header, 8) != entry.getMethod()) {
            return false;
        }
        ByteBuffer zip64 = extraFields(read(at + LOCAL_BYTES + name.length, u16(header, 28)), name)
                .get(ZIP64_FIELD);
        long compressed = u32(header, 18);
        long size = u32(header, 22);
        if (zip64 != null && zip64.limit() >= 2 * Long.BYTES) {
            size = size == SEE_ZIP64 ? zip64.getLong(0) : size;
            compressed = compressed == SEE_ZIP64 ? zip64.getLong(Long.BYTES) : compressed;
        }
        long gap = next - (at + LOCAL_BYTES + name.length + u16(header, 28)) - entry.getCompressedSize();
        if (!entry.getGeneralPurposeBit().usesDataDescriptor()) {
            return gap == 0 && describes(entry, u32(header, 14), compressed, size);
        }
        return (compressed == 0 || compressed == entry.getCompressedSize())
                && (size == 0 || size == entry.getSize())
                && isDescriptorOf(entry, next - gap, gap);
    }

    /** A descriptor has an optional signature, a CRC, and two sizes of four or eight bytes. */
    private boolean isDescriptorOf(ZipArchiveEntry entry, long at, long length) throws IOException {
        if (length != 12 && length != 16 && length != 20 && length != 24) {
            return false;
        }
        ByteBuffer descriptor = read(at, (int) length);
        int crc = length % 8 == 0 ? 4 : 0;
        return (crc == 0 || descriptor.getInt(0) == DESCRIPTOR)
                && (length < 20
                        ? describes(entry, u32(descriptor, crc), u32(descriptor, crc + 4), u32(descriptor, crc + 8))
                        : describes(
                                entry,
                                u32(descriptor, crc),
                                descriptor.getLong(crc + 4),
                                descriptor.getLong(crc + 12)));
    }

    private static boolean describes(ZipArchiveEntry entry, long crc, long compressed, long size) {
        return crc == entry.getCrc() && compressed == entry.getCompressedSize() && size == entry.getSize();
    }

    /** Refuses a field that gives the member another name or type, since only some programs read it. */
    private static Map<Integer, ByteBuffer> extraFields(ByteBuffer extra, byte[] name) {
        String member = Text.quote(new String(name, UTF_8));
        Map<Integer, ByteBuffer> fields = new HashMap<>();
        for (int at = 0; at + 4 <= extra.limit(); at += 4 + u16(extra, at + 2)) {
            int id = u16(extra, at);
            require(at + 4 + u16(extra, at + 2) <= extra.limit(), member + " has a broken extra field");
            ByteBuffer field = extra.slice(at + 4, u16(extra, at + 2)).order(ByteOrder.LITTLE_ENDIAN);
            require(fields.put(id, field) == null || id != ZIP64_FIELD, member + " has two sizes");
            if (FILE_TYPE_FIELDS.contains(id)) {
                throw Refusals.unsupported("an extra field with the file type of " + member);
            }
            // A version and a CRC come before the name.
            if (id == UNICODE_PATH_FIELD
                    && (field.limit() < 5 || !field.slice(5, field.limit() - 5).equals(ByteBuffer.wrap(name)))) {
                throw Refusals.ambiguous(Text.quote(MemberIndex.text(name)) + " has a second name");
            }
        }
        return fields;
    }

    private ByteBuffer read(long at, int length) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
        while (bytes.hasRemaining()) {
            if (at < 0 || channel.read(bytes, at + bytes.position()) < 0) {
                throw new EOFException();
            }
        }
        return bytes.flip();
    }

    private static int u16(ByteBuffer bytes, int at) {
        return Short.toUnsignedInt(bytes.getShort(at));
    }

    private static long u32(ByteBuffer bytes, int at) {
        return Integer.toUnsignedLong(bytes.getInt(at));
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw Refusals.ambiguous(otherwise);
        }
    }
}
