package dev.ledgerwitness.proofs.merkle;

import dev.ledgerwitness.proofs.FormatException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** The body of an entry bundle: each leaf after its length, as 16 big-endian bits. */
public final class EntryBundle {
    public static final int MAX_LEAF_BYTES = 0xFFFF;
    public static final int MAX_BYTES = Tile.FULL_WIDTH * (Short.BYTES + MAX_LEAF_BYTES);

    private EntryBundle() {}

    public static byte[] encode(List<byte[]> leaves) {
        ByteBuffer bundle = ByteBuffer.allocate(
                leaves.stream().mapToInt(leaf -> Short.BYTES + leaf.length).sum());
        for (byte[] leaf : leaves) {
            if (leaf.length > MAX_LEAF_BYTES) {
                throw FormatException.tooLarge("a leaf", MAX_LEAF_BYTES);
            }
            bundle.putShort((short) leaf.length).put(leaf);
        }
        return bundle.array();
    }

    /** Refuses a bundle that does not hold exactly {@code width} leaves. */
    public static List<byte[]> decode(byte[] bundle, int width) {
        ByteBuffer in = ByteBuffer.wrap(bundle);
        List<byte[]> leaves = new ArrayList<>(width);
        while (leaves.size() < width) {
            int length = in.remaining() < Short.BYTES ? Integer.MAX_VALUE : Short.toUnsignedInt(in.getShort());
            if (length > in.remaining()) {
                throw new FormatException("the bundle ends after " + leaves.size() + " of its " + width + " entries");
            }
            byte[] leaf = new byte[length];
            in.get(leaf);
            leaves.add(leaf);
        }
        if (in.hasRemaining()) {
            throw new FormatException("the bundle has " + in.remaining() + " bytes after its " + width + " entries");
        }
        return leaves;
    }
}
