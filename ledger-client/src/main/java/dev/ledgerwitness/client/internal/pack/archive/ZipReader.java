package dev.ledgerwitness.client.internal.pack.archive;

import dev.ledgerwitness.client.internal.pack.digest.Content;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.NavigableMap;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.zip.UnixStat;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Lists a zip's members. A file is decompressed only when it is asked for. */
final class ZipReader {
    private static final int DOS_VOLUME_LABEL = 0x08;
    private static final int DOS_FOLDER = 0x10;

    /** unzip drops control characters from a name, and a VMS version from its end. */
    private static final Pattern RENAMED_BY_UNZIP = Pattern.compile("[\\x00-\\x1f\\x7f]|;[0-9]*\\z");

    private final Path file;
    private final ZipFile zip;

    private ZipReader(Path file, ZipFile zip) {
        this.file = file;
        this.zip = zip;
    }

    /** The members can be read until the channel is closed. */
    static NavigableMap<String, Member> read(Path file, FileChannel channel) throws IOException {
        MemberIndex index = new MemberIndex();
        if (!ZipLayout.startsLikeAZip(channel)) {
            return index.finish();
        }
        ZipLayout layout = new ZipLayout(channel, index);
        ZipReader reader = new ZipReader(file, directoryOf(channel));
        List<ZipArchiveEntry> entries = Collections.list(reader.zip.getEntriesInPhysicalOrder());
        entries.forEach(ZipReader::requireSupported);
        layout.requireAgrees(entries);
        for (ZipArchiveEntry entry : entries) {
            String name = nameOf(entry);
            index.add(name, reader.member(entry, name));
        }
        return index.finish();
    }

    private static ZipFile directoryOf(FileChannel channel) {
        try {
            return ZipFile.builder()
                    .setSeekableByteChannel(channel)
                    .setIgnoreLocalFileHeader(true)
                    .setUseUnicodeExtraFields(false)
                    .get();
        } catch (IOException | IllegalArgumentException e) {
            throw Refusals.damaged("its directory is malformed");
        }
    }

    private static void requireSupported(ZipArchiveEntry entry) {
        if (entry.getGeneralPurposeBit().usesEncryption()) {
            throw Refusals.unsupported("encryption");
        } else if (entry.getMethod() != ZipArchiveEntry.STORED && entry.getMethod() != ZipArchiveEntry.DEFLATED) {
            throw Refusals.unsupported("a compression other than deflate");
        }
    }

    private static String nameOf(ZipArchiveEntry entry) {
        String name = MemberIndex.text(entry.getRawName());
        if (name.length() < entry.getRawName().length
                && !entry.getGeneralPurposeBit().usesUTF8ForNames()
                && !isFromUnix(entry)) {
            throw Refusals.unsupported("a name in an unstated encoding, " + Text.quote(name));
        } else if (RENAMED_BY_UNZIP.matcher(name).find()) {
            throw Refusals.ambiguous("unzip would give " + Text.quote(name) + " another name");
        }
        return name;
    }

    /** Commons Compress looks at only half of this byte, and so takes for Unix systems that unzip does not. */
    private static boolean isFromUnix(ZipArchiveEntry entry) {
        return entry.getVersionMadeBy() >> Byte.SIZE == ZipArchiveEntry.PLATFORM_UNIX;
    }

    private Member member(ZipArchiveEntry entry, String name) {
        Content content = new Content(entry.getSize(), () -> open(entry), e -> Refusals.failure(file, e));
        long attributes = entry.getExternalAttributes();
        long type = (attributes >> 16) & UnixStat.FILE_TYPE_FLAG;
        if (name.endsWith("/") && entry.getSize() == 0 && type != UnixStat.LINK_FLAG) {
            content.sha256(); // Nothing may hide in a folder's compressed bytes either.
            return new Member.Folder();
        }
        if ((attributes & (DOS_VOLUME_LABEL | DOS_FOLDER)) == 0) {
            if (type == UnixStat.LINK_FLAG && isFromUnix(entry)) {
                return new Member.Link(MemberIndex.text(content.upTo(MemberIndex.MAX_NAME_BYTES)));
            } else if (type == UnixStat.FILE_FLAG || type == 0) {
                return new Member.File(content);
            }
        }
        throw Refusals.ambiguous(Text.quote(name) + " is not plainly a file, a folder or a link");
    }

    /** Finding a member's data moves the channel. Reading it does not. */
    private synchronized InputStream open(ZipArchiveEntry entry) throws IOException {
        return new ZipMemberStream(entry, zip.getRawInputStream(entry));
    }
}
