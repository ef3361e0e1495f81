package dev.ledgerwitness.client.internal.log.source;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.Frontier;
import dev.ledgerwitness.proofs.merkle.Tile;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import java.util.zip.CheckedOutputStream;

/** Writes an {@link ExportFile} in one pass, and only if all of it leads to the checkpoint's root. */
public final class ExportWriter {
    private final VerifiedCheckpoint checkpoint;
    private final LogSource source;
    private final CRC32C checksum = new CRC32C();
    private final DataOutputStream out;
    private final Frontier tree = Frontier.empty();
    private Hash lastLeafHash = TreeHash.EMPTY;

    private ExportWriter(VerifiedCheckpoint checkpoint, LogSource source, OutputStream file) {
        this.checkpoint = checkpoint;
        this.source = source;
        this.out = new DataOutputStream(new BufferedOutputStream(new CheckedOutputStream(file, checksum), 1 << 16));
    }

    /** {@code keyEntries} passes on every key entry under the checkpoint, oldest first. The caller has checked them. */
    public static void write(
            Path file, VerifiedCheckpoint checkpoint, LogSource source, Consumer<Consumer<RawLeaf>> keyEntries) {
        DurableFiles.replaceStreaming(file, out -> {
            try {
                new ExportWriter(checkpoint, source, out).write(keyEntries);
            } catch (UncheckedIOException e) {
                throw e.getCause();
            }
        });
    }

    private void write(Consumer<Consumer<RawLeaf>> keyEntries) throws IOException {
        byte[] note = checkpoint.note().bytes();
        out.write(ExportFile.HEADER.getBytes(US_ASCII));
        out.writeInt(note.length);
        out.write(note);

        long size = checkpoint.size();
        source.leafHashes(size, this::append);
        byte[] last = size == 0 ? new byte[0] : source.leaf(size - 1, size);
        if (!tree.head().equals(checkpoint.head())
                || (size > 0 && !TreeHash.leaf(last).equals(lastLeafHash))) {
            throw new LedgerException(
                    Code.LOG_UNREACHABLE,
                    "the tiles that were served do not lead to the log's signed root, so nothing was exported;"
                            + " ledger monitor finds the one that is wrong");
        }
        out.writeShort(last.length);
        out.write(last);

        keyEntries.accept(this::append);
        out.flush();
        out.writeInt((int) checksum.getValue());
        out.flush();
    }

    private void append(Hash leafHash) {
        lastLeafHash = leafHash;
        tree.append(leafHash, (level, index, hash) -> {
            if (level % Tile.HEIGHT == 0) {
                put(hash.bytes());
            }
        });
    }

    private void append(RawLeaf entry) {
        byte[] leaf = entry.bytes();
        put(ByteBuffer.allocate(ExportFile.ENTRY_HEAD)
                .putLong(entry.index())
                .putShort((short) leaf.length)
                .array());
        put(leaf);
    }

    private void put(byte[] bytes) {
        try {
            out.write(bytes);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
