package dev.ledgerwitness.client.internal.pack.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.pack.digest.HashProgress;
import dev.ledgerwitness.proofs.VerificationException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.zip.Zip64Mode;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Archives that no ordinary program writes, each with one defect. */
class AmbiguousArchiveTest {
    private static final String CENTRAL = "PK\1\2";
    private static final String END = "PK\5\6";

    @TempDir
    Path dir;

    /** Each character stands for a byte. */
    private List<String> read(String name, String bytes) throws IOException {
        try (Archive archive =
                Archive.open(Files.writeString(dir.resolve(name), bytes, ISO_8859_1), HashProgress.NONE)) {
            archive.members().values().forEach(member -> {
                if (member instanceof Member.File file) {
                    file.content().sha256();
                }
            });
            return List.copyOf(archive.members().keySet());
        }
    }

    private void refused(String name, String bytes, String reason) {
        assertThatThrownBy(() -> read(name, bytes))
                .isInstanceOf(VerificationException.class)
                .hasMessageContaining(reason);
    }

    private static String zip(String extra, String... names) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (String name : names) {
                ZipEntry entry = new ZipEntry(name);
                entry.setExtra(extra.getBytes(ISO_8859_1));
                zip.putNextEntry(entry);
                zip.write(new byte[100]);
            }
        }
        return bytes.toString(ISO_8859_1);
    }

    private static String plus(String bytes, int at, int amount) {
        ByteBuffer buffer = ByteBuffer.wrap(bytes.getBytes(ISO_8859_1)).order(ByteOrder.LITTLE_ENDIAN);
        return new String(buffer.putInt(at, buffer.getInt(at) + amount).array(), ISO_8859_1);
    }

    @Test
    void aZipsTwoDirectoriesMustAgree() throws IOException {
        String zip = zip("", "one", "two");
        assertThat(read("a.zip", zip)).containsExactly("one", "two");
        refused("a.zip", zip.replaceFirst("two", "own"), "headers disagree");
        for (int field : List.of(6, 8, 18, 22, zip.indexOf("PK\7\10") + 4)) {
            refused("a.zip", plus(zip, field, 1), "headers disagree");
        }
        refused("a.zip", zip.replace("two", "one"), "\"one\" twice");
        refused("a.zip", plus(zip, zip.indexOf(END) + 8, -0x10001), "longer than it says");
        refused("a.zip", zip + zip, "not where it says");
    }

    @Test
    void noMemberMayHideFromAZipsDirectory() throws IOException {
        String zip = zip("", "one", "two");
        int first = zip.indexOf(CENTRAL);
        int second = zip.lastIndexOf(CENTRAL);
        int end = zip.indexOf(END);
        String shorter = plus(plus(zip.substring(end), 8, -0x10001), 12, first - second);
        refused("a.zip", zip.substring(0, second) + shorter, "headers disagree");
        refused("a.zip", zip.substring(0, first) + zip.substring(second, end) + shorter, "first member is not in");

        String one = zip("", "one");
        int descriptor = one.indexOf("PK\7\10");
        String padded =
                plus(plus(plus(one, descriptor + 8, 6), one.indexOf(CENTRAL) + 20, 6), one.indexOf(END) + 16, 6);
        refused(
                "a.zip",
                padded.substring(0, descriptor) + "hidden" + padded.substring(descriptor),
                "something is hidden");
    }

    @Test
    void aZipsMemberHasOneNameTypeAndSize() throws IOException {
        assertThat(read("a.zip", zip("up\10\0\1crc!one", "one"))).containsExactly("one");
        refused("a.zip", zip("up\10\0\1crc!two", "one"), "has a second name");
        refused("a.zip", zip("", "run.sh;1"), "unzip would give");
        refused("a.zip", zip("", "..\\up"), "could lead out");
        String zip = zip("", "one");
        refused("a.zip", plus(zip, zip.indexOf(CENTRAL) + 38, 0120000 << 16), "not plainly a file");
        refused(
                "a.zip",
                plus(plus(zip, zip.indexOf("PK\7\10") + 12, -1), zip.indexOf(CENTRAL) + 24, -1),
                "expands beyond");
        refused("a.zip", plus(plus(zip, zip.indexOf("PK\7\10") + 4, 1), zip.indexOf(CENTRAL) + 16, 1), "checksum");
    }

    private static String member(char kind, String name, String data) {
        TarArchiveEntry entry = new TarArchiveEntry(name, (byte) kind);
        entry.setSize(data.length());
        entry.setLinkName(kind == '1' || kind == '2' ? "target" : "");
        byte[] header = new byte[512];
        entry.writeEntryHeader(header);
        return new String(header, ISO_8859_1) + data + "\0".repeat(Math.floorMod(-data.length(), 512));
    }

    private static String tar(String... members) {
        return String.join("", members) + "\0".repeat(1024);
    }

    @Test
    void aTarsMemberHasOneNameAndSize() throws IOException {
        String file = member('0', "short", "x");
        String gnu = member('L', "long", "gnu\0");
        String pax = member('x', "pax", "12 path=pax\n");
        assertThat(read("a.tar", tar(gnu, file, pax, file, file))).containsExactly("gnu", "pax", "short");
        refused("a.tar", tar(gnu, gnu, file), "two extended headers");
        refused("a.tar", tar(gnu, pax, file), "stated twice");
        refused("a.tar", tar(member('g', "pax", "12 path=pax\n"), file), "global header");
        refused("a.tar", tar(member('x', "pax", "12 size=512\n"), file), "different sizes");
        refused("a.tar", tar(member('x', "pax", "13 path=pax\n"), file), "pax header is malformed");
        refused("a.tar", tar(member('x', "pax", "12 path=/ab\n"), file), "could lead out");
        refused("a.tar", tar(member('L', "long", "a\0b\0"), file), "could lead out");
    }

    @Test
    void noMemberMayHideInATar() {
        String file = member('0', "file", "x");
        for (char kind : "125".toCharArray()) {
            refused("a.tar", tar(member(kind, "outer", file)), "has content, and is no regular file");
        }
        refused("a.tar", tar(member('0', "outer/", file)), "has content, and is no regular file");
        refused("a.tar", tar(file, file.replace("file", "evil")), "wrong checksum");
        refused("a.tar", tar(member('1', "hard", ""), member('0', "target", "")), "no earlier file");
        refused("a.tar", file, "cut short");
    }

    private static String with(String bytes, int at, String part) {
        return bytes.substring(0, at) + part + bytes.substring(at + part.length());
    }

    /** Changes a member's header, and mends its checksum. */
    private static String headerWith(String member, int at, String part) {
        String changed = with(with(member, at, part), 148, " ".repeat(8));
        return with(changed, 148, "%06o\0".formatted(changed.chars().limit(512).sum()));
    }

    @Test
    void onlyAPosixHeaderMayPutAFolderBeforeItsName() throws IOException {
        String file = headerWith(member('0', "app", "x"), 345, ".git");
        assertThat(read("a.tar", tar(file))).containsExactly(".git/app");
        for (String magic : List.of("\0".repeat(8), "ustar  \0")) {
            refused("a.tar", tar(headerWith(file, 257, magic)), "only some programs read");
        }
    }

    @Test
    void aGzipFileMayNotAlsoBeAPlainTar() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(bytes)) {
            gzip.write(tar(member('0', "seen", "x")).getBytes(ISO_8859_1));
        }
        String gzip = bytes.toString(ISO_8859_1);
        assertThat(read("a.tgz", gzip)).containsExactly("seen");
        // The gzip header's extra field, of 2,548 bytes, holds the rest of the other tar.
        String first = headerWith(member('0', "a", ""), 0, "\037\213\10\4\0\0\0\0\0\3\364\11");
        refused("a.tgz", tar(first, member('0', "hidden", "x")) + gzip.substring(10), "like a plain tar");
    }

    @Test
    void aZipMayNotAlsoBeATar() throws IOException {
        String zip = zip("zz\0\2" + "\0".repeat(512), "one");
        assertThat(read("a.zip", zip)).containsExactly("one");
        refused("a.zip", headerWith(zip, 257, "ustar\0" + "00"), "like a plain tar");
    }

    @Test
    void aTarMayNotAlsoBeACompressedFile() throws IOException {
        String pax = member('x', "pax", "12 path=pax\n");
        String file = member('0', "file", "x");
        for (String magic : List.of("(\265/\375", "P*M\030", "\3757zXZ", "BZh91AY&SY", "\037\235")) {
            refused("a.tar", tar(headerWith(pax, 0, magic), file), "like a compressed file");
        }
        assertThat(read("a.tar", tar(member('0', "BZh", "x")))).containsExactly("BZh");
    }

    @Test
    void aZipsWideEndRecordMustBeOneThatUnzipBelieves() throws IOException {
        Path file = dir.resolve("wide.zip");
        try (ZipArchiveOutputStream out = new ZipArchiveOutputStream(file)) {
            out.setUseZip64(Zip64Mode.Always);
            out.putArchiveEntry(new ZipArchiveEntry("one"));
            out.closeArchiveEntry();
        }
        String zip = Files.readString(file, ISO_8859_1);
        assertThat(read("a.zip", zip)).containsExactly("one");
        for (int field : List.of(72, 60, 20, 16, 4)) {
            refused("a.zip", plus(zip, zip.indexOf("PK\6\6") + field, 1), "end records disagree");
        }
    }

    @Test
    void aZipsLinkMustBeOneToUnzip() throws IOException {
        String zip = zip("", "one");
        int central = zip.indexOf(CENTRAL);
        String link = plus(zip, central + 38, 0120000 << 16);
        assertThat(read("a.zip", with(link, central + 5, "\3"))).containsExactly("one");
        refused("a.zip", with(link, central + 5, "\23"), "not plainly a file");
    }

    @Test
    void theFoldersThatANameImpliesCountAsNames() {
        String[] deep = IntStream.range(0, 200)
                .mapToObj(i -> member('L', "long", i + "a".repeat(3800) + "/a".repeat(127)) + member('0', "a", ""))
                .toArray(String[]::new);
        assertThatThrownBy(() -> read("a.tar", tar(deep))).hasMessageContaining("of names and headers");
    }
}
