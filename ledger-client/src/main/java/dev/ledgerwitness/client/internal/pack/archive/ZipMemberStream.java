package dev.ledgerwitness.client.internal.pack.archive;

import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.zip.CRC32;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;

/**
 * A member's content, held to what the directory says of it. Its compressed data must end exactly where the directory says,
 * since a program that reads the zip as a stream would take the rest for another member.
 */
final class ZipMemberStream extends InputStream {
    private static final int BUFFER_BYTES = 64 << 10;

    private final ZipArchiveEntry entry;
    private final Optional<Inflater> inflater;
    private final InputStream in;
    private final CRC32 crc = new CRC32();
    private long count;

    ZipMemberStream(ZipArchiveEntry entry, InputStream raw) {
        this.entry = entry;
        int buffer = (int) Math.min(BUFFER_BYTES, entry.getCompressedSize());
        this.inflater = entry.getMethod() == ZipArchiveEntry.DEFLATED && buffer > 0
                ? Optional.of(new Inflater(true))
                : Optional.empty();
        this.in = inflater.isPresent() ? new InflaterInputStream(raw, inflater.get(), buffer) : raw;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        int read = length == 0 ? 0 : in.read(buffer, offset, length);
        if (read >= 0) {
            crc.update(buffer, offset, read);
            count += read;
            if (count > entry.getSize()) {
                throw Refusals.refused("expands beyond the size that it gives for " + Text.quote(entry.getName())
                        + "; do not unpack it");
            }
        } else if (count != entry.getSize() || crc.getValue() != entry.getCrc()) {
            throw new ZipException(Text.quote(entry.getName()) + " does not match its checksum");
        } else if (inflater.map(Inflater::getBytesRead).orElse(count) != entry.getCompressedSize()) {
            throw Refusals.ambiguous("something is hidden after the content of " + Text.quote(entry.getName()));
        }
        return read;
    }

    @Override
    public void close() throws IOException {
        inflater.ifPresent(Inflater::end);
        in.close();
    }
}
