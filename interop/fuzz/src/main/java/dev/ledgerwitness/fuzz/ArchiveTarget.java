package dev.ledgerwitness.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.sigstore.SigstoreTrust;
import dev.ledgerwitness.client.internal.pack.IntactPack;
import dev.ledgerwitness.client.internal.pack.PackInput;
import dev.ledgerwitness.client.internal.pack.archive.Archive;
import dev.ledgerwitness.client.internal.pack.archive.Member;
import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.pack.ManifestBuilder;
import dev.ledgerwitness.proofs.pack.PackFile;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.zip.CRC32;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.ArchiveEntry;
import org.apache.commons.compress.archivers.ArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.tar.TarUtils;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;

/** Zip and tar files. Whatever is accepted must hold the same files for a second reader, which goes through it as a stream. */
final class ArchiveTarget implements Target {
    private static final int BLOCK = 512;
    private static final String NAME = "d/" + "n".repeat(100);
    private static final byte[] DATA = "data".getBytes(UTF_8);

    private final Scratch scratch = new Scratch();

    @Override
    public List<byte[]> seeds(Fixtures fixtures) {
        byte[] manifest = ManifestBuilder.forFiles(
                        "p",
                        Instant.EPOCH,
                        List.of(new PackFile(NAME, Hash.sha256(DATA), DATA.length)),
                        Map.of(),
                        List.of("x*"))
                .sign("k", Fixtures.key("fuzz"))
                .bytes();
        Map<String, byte[]> files =
                new TreeMap<>(Map.of("p/" + NAME, DATA, "p/pack_manifest.json", manifest, "p/x", DATA));
        try {
            byte[] gnu = tar(files, TarArchiveOutputStream.LONGFILE_GNU);
            ByteArrayOutputStream gzipped = new ByteArrayOutputStream();
            try (GZIPOutputStream out = new GZIPOutputStream(gzipped)) {
                out.write(gnu);
            }
            return List.of(
                    gnu,
                    gzipped.toByteArray(),
                    tar(files, TarArchiveOutputStream.LONGFILE_POSIX),
                    zip(files, ZipEntry.STORED),
                    zip(files, ZipEntry.DEFLATED));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static byte[] tar(Map<String, byte[]> files, int longNames) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(bytes)) {
            tar.setLongFileMode(longNames);
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                TarArchiveEntry entry = new TarArchiveEntry(file.getKey());
                entry.setModTime(0);
                entry.setSize(file.getValue().length);
                tar.putArchiveEntry(entry);
                tar.write(file.getValue());
                tar.closeArchiveEntry();
            }
            TarArchiveEntry link = new TarArchiveEntry("p/xlink", TarConstants.LF_SYMLINK);
            link.setModTime(0);
            link.setLinkName("d");
            tar.putArchiveEntry(link);
            tar.closeArchiveEntry();
        }
        return bytes.toByteArray();
    }

    private static byte[] zip(Map<String, byte[]> files, int method) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                ZipEntry entry = new ZipEntry(file.getKey());
                CRC32 crc = new CRC32();
                crc.update(file.getValue());
                entry.setMethod(method);
                entry.setCrc(crc.getValue());
                entry.setSize(file.getValue().length);
                zip.putNextEntry(entry);
                zip.write(file.getValue());
            }
        }
        return bytes.toByteArray();
    }

    @Override
    public void run(byte[] input) {
        boolean zip = input.length > 1 && input[0] == 'P' && input[1] == 'K';
        byte[] bytes = zip ? input : withChecksums(input);
        Path file = scratch.write(zip ? "a.zip" : "a.tar", bytes);
        Checks.passes(() -> IntactPack.check(
                new PackInput(file, Optional.empty(), Optional.empty(), false, HashProgress.NONE),
                new SigstoreTrust(Optional.empty())));
        Checks.accepted(() -> digests(file))
                .filter(ours -> !ours.isEmpty())
                .ifPresent(ours -> secondOpinion(bytes, zip).forEach((path, digest) -> {
                    Checks.require(ours.containsKey(path), "another reader also finds " + Text.quote(path));
                    Objects.requireNonNull(ours.get(path)).ifPresent(own -> Checks.requireEqual(digest, own, "a file"));
                }));
    }

    /** A fuzzer would rarely get past a tar header's checksum. */
    private static byte[] withChecksums(byte[] input) {
        byte[] bytes = input.clone();
        for (int at = 0; at + BLOCK <= bytes.length; at += BLOCK) {
            if (bytes[at + TarConstants.MAGIC_OFFSET] == 'u' && bytes[at + TarConstants.MAGIC_OFFSET + 1] == 's') {
                int field = at + TarConstants.CHKSUM_OFFSET;
                Arrays.fill(bytes, field, field + TarConstants.CHKSUMLEN, (byte) ' ');
                long sum = TarUtils.computeCheckSum(Arrays.copyOfRange(bytes, at, at + BLOCK));
                TarUtils.formatCheckSumOctalBytes(sum, bytes, field, TarConstants.CHKSUMLEN);
            }
        }
        return bytes;
    }

    /** Every member, with the digest of each regular file. */
    private static Map<String, Optional<Hash>> digests(Path file) {
        Map<String, Optional<Hash>> digests = new HashMap<>();
        try (Archive archive = Archive.open(file, HashProgress.NONE)) {
            archive.members().forEach((path, member) -> {
                Checks.require(Path.of("/in", path).normalize().startsWith("/in"), "a path leads out of the archive");
                digests.put(
                        path,
                        member instanceof Member.File regular
                                ? Optional.of(regular.content().sha256())
                                : Optional.empty());
            });
        }
        return digests;
    }

    /** The files that it finds before it ends or gives up. */
    private static Map<String, Hash> secondOpinion(byte[] bytes, boolean zip) {
        Map<String, Hash> found = new HashMap<>();
        InputStream raw = new ByteArrayInputStream(bytes);
        try (ArchiveInputStream<?> in =
                zip ? new ZipArchiveInputStream(raw) : new TarArchiveInputStream(raw, "UTF-8")) {
            for (ArchiveEntry entry = in.getNextEntry(); entry != null; entry = in.getNextEntry()) {
                if (!entry.isDirectory() && !(entry instanceof TarArchiveEntry tar && tar.isLink())) {
                    found.put(
                            Path.of("/", entry.getName()).normalize().toString().substring(1),
                            Hash.sha256(in.readAllBytes()));
                }
            }
        } catch (IOException | IllegalArgumentException givenUp) {
            return found;
        }
        return found;
    }
}
