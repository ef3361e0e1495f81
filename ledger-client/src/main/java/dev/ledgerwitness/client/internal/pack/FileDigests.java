package dev.ledgerwitness.client.internal.pack;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.pack.PackFile;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.function.ObjIntConsumer;

/** Hashes files of any size in bounded memory. */
public final class FileDigests {
    private static final int BUFFER_BYTES = 16 * 1024;

    private FileDigests() {}

    /** The file as a manifest would list it under {@code path}. */
    public static PackFile describe(Path file, String path) {
        MessageDigest digest = Hash.newDigest();
        long size = read(file, (buffer, count) -> digest.update(buffer, 0, count));
        return new PackFile(path, Hash.fromBytes(digest.digest()), size);
    }

    /** Whether the file would have that digest with all its line ends LF, or all CRLF. */
    static boolean differsOnlyByLineEnds(Path file, Hash expected) {
        MessageDigest lf = Hash.newDigest();
        MessageDigest crlf = Hash.newDigest();
        read(file, (buffer, count) -> {
            String unix = new String(buffer, 0, count, ISO_8859_1).replace("\r", "");
            lf.update(unix.getBytes(ISO_8859_1));
            crlf.update(unix.replace("\n", "\r\n").getBytes(ISO_8859_1));
        });
        return expected.equals(Hash.fromBytes(lf.digest())) || expected.equals(Hash.fromBytes(crlf.digest()));
    }

    private static long read(Path file, ObjIntConsumer<byte[]> sink) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] buffer = new byte[BUFFER_BYTES];
            long size = 0;
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                sink.accept(buffer, count);
                size += count;
            }
            return size;
        } catch (IOException e) {
            throw InputFiles.failure("read", file, e);
        }
    }
}
