package dev.ledgerwitness.client.internal.log.source;

/** Bytes that a log says are its leaf at an index. */
public final class RawLeaf {
    private final long index;
    private final byte[] bytes;

    public RawLeaf(long index, byte[] bytes) {
        this.index = index;
        this.bytes = bytes.clone();
    }

    public long index() {
        return index;
    }

    public byte[] bytes() {
        return bytes.clone();
    }
}
