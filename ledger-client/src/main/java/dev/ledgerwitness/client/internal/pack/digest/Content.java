package dev.ledgerwitness.client.internal.pack.digest;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The bytes of one file, on disk or in an archive. It is hashed at most once. Thread-safe. */
public final class Content {
    private static final int BUFFER_BYTES = 256 << 10;

    /** Gives the bytes from their start. */
    public interface Source {
        InputStream open() throws IOException;
    }

    /** Makes something of the bytes. */
    public interface Parser<T> {
        T read(InputStream in) throws IOException;
    }

    private final long size;
    private final Source source;
    private final Function<IOException, LedgerException> explain;
    private @Nullable Hash digest;

    /** {@code explain} puts a failure to read in words. */
    public Content(long size, Source source, Function<IOException, LedgerException> explain) {
        this.size = size;
        this.source = source;
        this.explain = explain;
    }

    public static Content of(Path file, long size) {
        return new Content(size, () -> Files.newInputStream(file), e -> InputFiles.failure("read", file, e));
    }

    public long size() {
        return size;
    }

    public <T> T read(Parser<T> parser) {
        try (InputStream in = source.open()) {
            return parser.read(in);
        } catch (IOException e) {
            throw explain.apply(e);
        } catch (UncheckedIOException e) {
            throw explain.apply(Objects.requireNonNull(e.getCause()));
        }
    }

    /** All of it, unless it is over the limit: then one byte more than that, which is enough for a parser to refuse. */
    public byte[] upTo(int limit) {
        return read(in -> in.readNBytes(limit + 1));
    }

    public Hash sha256() {
        return sha256(HashProgress.NONE);
    }

    synchronized Hash sha256(HashProgress progress) {
        if (digest == null) {
            digest = read(in -> {
                Hash found = hash(in, progress);
                if (in.read() >= 0) {
                    throw new IOException("it grew while it was being read");
                }
                return found;
            });
        }
        return digest;
    }

    /** Takes the digest from a stream that is passing over these bytes anyway, and leaves it just after them. */
    public synchronized void hashFrom(InputStream in) throws IOException {
        digest = hash(in, HashProgress.NONE);
    }

    synchronized boolean isHashed() {
        return digest != null;
    }

    private Hash hash(InputStream in, HashProgress progress) throws IOException {
        MessageDigest sha256 = Hash.newDigest();
        byte[] buffer = new byte[(int) Math.min(size, BUFFER_BYTES)];
        for (long left = size; left > 0; ) {
            int count = in.read(buffer, 0, (int) Math.min(left, buffer.length));
            if (count < 0) {
                throw new EOFException("it is cut short");
            }
            sha256.update(buffer, 0, count);
            progress.advance(count);
            left -= count;
        }
        return Hash.fromBytes(sha256.digest());
    }

    /** Whether it would have a signed digest with all its line ends LF, or all CRLF. */
    public boolean differsOnlyByLineEnds(Predicate<Hash> signed) {
        return read(in -> {
            MessageDigest lf = Hash.newDigest();
            MessageDigest crlf = Hash.newDigest();
            for (byte[] part = in.readNBytes(BUFFER_BYTES); part.length > 0; part = in.readNBytes(BUFFER_BYTES)) {
                String unix = new String(part, ISO_8859_1).replace("\r", "");
                lf.update(unix.getBytes(ISO_8859_1));
                crlf.update(unix.replace("\n", "\r\n").getBytes(ISO_8859_1));
            }
            return signed.test(Hash.fromBytes(lf.digest())) || signed.test(Hash.fromBytes(crlf.digest()));
        });
    }
}
