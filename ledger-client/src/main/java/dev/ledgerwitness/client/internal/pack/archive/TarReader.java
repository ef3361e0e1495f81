package dev.ledgerwitness.client.internal.pack.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.pack.digest.Content;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.units.ByteSizes;
import dev.ledgerwitness.proofs.pack.VerifiedManifest;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.apache.commons.compress.archivers.zip.ZipEncoding;
import org.apache.commons.compress.archivers.zip.ZipEncodingHelper;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ProxyInputStream;

/**
 * Reads a tar file, gzipped or not, in one pass that also hashes its files.
 *
 * <p>Commons Compress decodes each header, but its stream is not used: that takes the first of two long names where GNU tar
 * takes the last, hides a leading slash, and does not look at checksums.
 */
final class TarReader {
    static final int BLOCK = 512;

    private static final int BUFFER_BYTES = 64 << 10;
    private static final int MAX_EXTENSION_BYTES = 1 << 20;
    private static final int MAX_PADDING_BYTES = 16 << 20;
    private static final int SIZE_OFFSET = 124;
    private static final int PREFIX_OFFSET = 345;
    private static final int RESERVED_OFFSET = 500;
    private static final ZipEncoding RAW = ZipEncodingHelper.getZipEncoding(ISO_8859_1);
    private static final Pattern NUMBER = Pattern.compile("(?s) *[0-7]+[ \\x00]*|\\x80\\x00{4}.{7}");

    /** How gzip, compress, bzip2, xz, lzma, lzip, lzop, lz4 and zstd begin. A header begins with any name it likes. */
    private static final Pattern COMPRESSED = Pattern.compile(
            "\\x1f|BZh[1-9](1AY&SY|\\x17)|\\xfd7zXZ|]\\x00\\x00|LZIP[\\x00\\x01]"
                    + "|\\x89LZO|..[LM]\\x18|.\\xb5/\\xfd",
            Pattern.DOTALL);

    private static final String POSIX_MAGIC = "ustar\0" + "00";

    /** POSIX, GNU and V7. */
    private static final Set<String> MAGICS = Set.of(POSIX_MAGIC, "ustar  \0", "\0".repeat(8));

    /** The outermost manifest so far, which bounds whatever follows it in its folder. */
    private record Bound(String folder, Expansion expansion) {}

    private final Path file;
    private final long fileBytes;
    private final InputStream in;
    private final MemberIndex index = new MemberIndex();
    private long position;
    private long mayKeepBytes = 4L * VerifiedManifest.MAX_BYTES;
    private Optional<Bound> bound = Optional.empty();

    private TarReader(Path file, long fileBytes, InputStream in) {
        this.file = file;
        this.fileBytes = fileBytes;
        this.in = in;
    }

    static NavigableMap<String, Member> read(Path file, long fileBytes, HashProgress progress) throws IOException {
        progress.expect(fileBytes);
        try (InputStream in = open(file, progress)) {
            return new TarReader(file, fileBytes, in).readAll();
        }
    }

    /** Like tar itself, this knows gzip by its first bytes: a browser may have added or removed that layer. */
    private static InputStream open(Path file, HashProgress progress) throws IOException {
        InputStream counted = new ProxyInputStream(Files.newInputStream(file)) {
            @Override
            protected void afterRead(int count) {
                progress.advance(Math.max(count, 0));
            }
        };
        InputStream in = new BufferedInputStream(counted, BUFFER_BYTES);
        try {
            in.mark(BLOCK);
            byte[] start = Arrays.copyOf(in.readNBytes(BLOCK), BLOCK);
            in.reset();
            if (!field(start, 0, 2).equals("\037\213")) {
                return in;
            }
            requireNoTarHeader(start);
            return new GZIPInputStream(in, BUFFER_BYTES);
        } catch (IOException e) {
            in.close();
            throw e;
        }
    }

    /** The start of a gzip or zip file has room for a tar header, and tar looks for one before it looks for those. */
    static void requireNoTarHeader(byte[] start) {
        if (hasChecksum(start)
                || field(start, TarConstants.MAGIC_OFFSET, TarConstants.MAGICLEN)
                        .matches("ustar[ \\x00]")) {
            throw Refusals.ambiguous("it also begins like a plain tar file");
        }
    }

    private NavigableMap<String, Member> readAll() throws IOException {
        byte[] block = in.readNBytes(BLOCK);
        position = BLOCK;
        if (block.length < BLOCK || !hasChecksum(block)) {
            return index.finish();
        }
        if (COMPRESSED.matcher(field(block, 0, BLOCK)).lookingAt()) {
            throw Refusals.ambiguous("its first header also begins like a compressed file");
        }
        TarExtensions pending = new TarExtensions();
        for (; !isZero(block); block = take(BLOCK)) {
            TarArchiveEntry header = parse(block);
            switch (header.getLinkFlag()) {
                case TarConstants.LF_PAX_EXTENDED_HEADER_LC,
                        TarConstants.LF_GNUTYPE_LONGNAME,
                        TarConstants.LF_GNUTYPE_LONGLINK -> extend(pending, header);
                case TarConstants.LF_PAX_GLOBAL_EXTENDED_HEADER -> {
                    TarExtensions global = new TarExtensions();
                    extend(global, header);
                    if (global.changesAMember() || !pending.isEmpty()) {
                        throw Refusals.ambiguous("a global header has a say in a member's name or size");
                    }
                }
                default -> {
                    readMember(header, pending);
                    pending = new TarExtensions();
                }
            }
            take(Math.floorMod(-position, BLOCK));
        }
        byte[] rest = in.readNBytes(MAX_PADDING_BYTES + 1);
        if (!pending.isEmpty() || rest.length > MAX_PADDING_BYTES || !isZero(rest)) {
            throw Refusals.ambiguous("there is more after its end");
        }
        return index.finish();
    }

    private TarArchiveEntry parse(byte[] block) {
        String place = "the header at byte " + (position - BLOCK);
        if (!hasChecksum(block)) {
            throw Refusals.damaged(place + " has the wrong checksum");
        }
        if (!NUMBER.matcher(field(block, SIZE_OFFSET, TarConstants.SIZELEN)).matches()) {
            throw Refusals.ambiguous(place + " has no plain size");
        }
        String magic = field(block, TarConstants.MAGIC_OFFSET, TarConstants.MAGICLEN + TarConstants.VERSIONLEN);
        if (!magic.equals(POSIX_MAGIC) && block[PREFIX_OFFSET] != 0) {
            throw Refusals.ambiguous(place + " has a folder before its name that only some programs read");
        }
        if (!MAGICS.contains(magic) || !isZero(Arrays.copyOfRange(block, RESERVED_OFFSET, BLOCK))) {
            throw Refusals.unsupported("a header that is neither POSIX's nor GNU's");
        }
        try {
            return new TarArchiveEntry(block, RAW);
        } catch (IOException | IllegalArgumentException e) {
            throw Refusals.damaged(place + " is malformed");
        }
    }

    private static boolean hasChecksum(byte[] block) {
        return field(block, TarConstants.CHKSUM_OFFSET, TarConstants.CHKSUMLEN).matches(" *[0-7]+[ \\x00]+")
                && TarUtils.verifyCheckSum(block);
    }

    private void extend(TarExtensions extensions, TarArchiveEntry header) throws IOException {
        if (header.getSize() > MAX_EXTENSION_BYTES) {
            throw Refusals.overLimit(ByteSizes.format(MAX_EXTENSION_BYTES) + " in a header");
        }
        index.countHeader(Math.max(header.getSize(), TarConstants.NAMELEN));
        extensions.add(header.getLinkFlag(), take((int) header.getSize()));
    }

    private void readMember(TarArchiveEntry header, TarExtensions extensions) throws IOException {
        String name = extensions.name(TarExtensions.PATH, header.getName());
        long size = extensions.size(header.getSize());
        byte kind = header.getLinkFlag();
        boolean regular = kind == TarConstants.LF_NORMAL || kind == TarConstants.LF_OLDNORM;
        if (kind == TarConstants.LF_GNUTYPE_SPARSE) {
            throw Refusals.unsupported("a sparse file");
        } else if (regular && !name.endsWith("/")) {
            readFile(name, size);
        } else if (size != 0) {
            throw Refusals.ambiguous(Text.quote(name) + " has content, and is no regular file");
        } else if (regular || kind == TarConstants.LF_DIR) {
            index.add(name, new Member.Folder());
        } else if (kind == TarConstants.LF_SYMLINK) {
            index.add(name, new Member.Link(extensions.name(TarExtensions.LINK_PATH, header.getLinkName())));
        } else if (kind == TarConstants.LF_LINK) {
            index.add(name, linkedFile(name, extensions.name(TarExtensions.LINK_PATH, header.getLinkName())));
        } else {
            throw Refusals.refused("holds " + Text.quote(name) + ", which is no file, folder or link");
        }
    }

    private Member linkedFile(String name, String target) {
        return index.find(target)
                .filter(member -> member instanceof Member.File && !target.endsWith("/") && !target.endsWith("/."))
                .orElseThrow(() -> Refusals.refused(
                        "has the hard link " + Text.quote(name) + ", which is to no earlier file in it"));
    }

    private void readFile(String name, long size) throws IOException {
        String path = MemberIndex.pathOf(name);
        bound.filter(outer -> path.startsWith(outer.folder()))
                .ifPresent(outer -> outer.expansion().admit(path, size));
        // To come back to a file means to decompress all before it, so those that will be asked for are kept.
        if (path.matches("(?s).*(manifest\\.json|\\.tlog-proof)")
                && size <= Math.min(mayKeepBytes, VerifiedManifest.MAX_BYTES)) {
            byte[] bytes = take((int) size);
            mayKeepBytes -= size;
            index.add(name, new Member.File(content(size, () -> new ByteArrayInputStream(bytes))));
            if (("/" + path).endsWith("/pack_manifest.json")) {
                boundBy(path.substring(0, path.lastIndexOf('/') + 1), bytes);
            }
            return;
        }
        long start = position;
        Content content = content(size, reopening(file, start, size));
        index.add(name, new Member.File(content));
        content.hashFrom(in);
        position += size;
    }

    private void boundBy(String folder, byte[] manifest) {
        if (bound.isEmpty() || bound.get().folder().startsWith(folder)) {
            try {
                bound = Optional.of(new Bound(
                        folder,
                        new Expansion(
                                VerifiedManifest.verifyAnyKind(
                                        manifest, SigstoreTrust.dangerouslyBelieveAnyCertificate()),
                                fileBytes)));
            } catch (LedgerException e) {
                // It may be just a file in some outer pack. If not, the check of the pack reports it.
            }
        }
    }

    private Content content(long size, Content.Source source) {
        return new Content(size, source, e -> Refusals.failure(file, e));
    }

    private static Content.Source reopening(Path file, long start, long size) {
        return () -> {
            InputStream again = open(file, HashProgress.NONE);
            try {
                again.skipNBytes(start);
                return BoundedInputStream.builder()
                        .setInputStream(again)
                        .setMaxCount(size)
                        .get();
            } catch (IOException e) {
                again.close();
                throw e;
            }
        };
    }

    private byte[] take(int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new EOFException();
        }
        position += count;
        return bytes;
    }

    private static String field(byte[] block, int offset, int length) {
        return new String(block, offset, length, ISO_8859_1);
    }

    private static boolean isZero(byte[] bytes) {
        return Arrays.equals(bytes, new byte[bytes.length]);
    }
}
