package dev.ledgerwitness.client.internal.pack.archive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.pack.digest.Progress;
import dev.ledgerwitness.proofs.VerificationException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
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
        try (Archive archive = Archive.open(Files.writeString(dir.resolve(name), bytes, ISO_8859_1), Progress.NONE)) {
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
}
