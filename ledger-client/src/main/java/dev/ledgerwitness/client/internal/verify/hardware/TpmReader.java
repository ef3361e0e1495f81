package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.FormatException;
import java.nio.ByteBuffer;

/** Reads the big-endian structures of the TPM 2.0 Library specification, part 2. */
final class TpmReader {
    private final ByteBuffer rest;

    TpmReader(byte[] bytes) {
        rest = ByteBuffer.wrap(bytes);
    }

    int uint8() {
        return Byte.toUnsignedInt(bytes(1)[0]);
    }

    int uint16() {
        return uint8() << 8 | uint8();
    }

    long uint32() {
        return (long) uint16() << 16 | uint16();
    }

    /** A {@code TPM2B}: bytes after their 16-bit count. */
    byte[] sized() {
        return bytes(uint16());
    }

    byte[] bytes(int count) {
        if (count > rest.remaining()) {
            throw new FormatException("it is cut short");
        }
        byte[] bytes = new byte[count];
        rest.get(bytes);
        return bytes;
    }

    void end() {
        if (rest.hasRemaining()) {
            throw new FormatException("it has trailing bytes");
        }
    }
}
