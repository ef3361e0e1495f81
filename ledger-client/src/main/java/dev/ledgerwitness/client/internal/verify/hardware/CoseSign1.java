package dev.ledgerwitness.client.internal.verify.hardware;

import com.fasterxml.jackson.dataformat.cbor.CBORGenerator;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Encodings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.security.PublicKey;
import java.security.interfaces.ECPublicKey;
import java.util.Arrays;

/** A {@code COSE_Sign1} structure (RFC 9052) signed with ES384, with or without its tag. */
final class CoseSign1 {
    /** The protected header {@code {1: -35}}. Any other would name another algorithm, or rules that we do not know. */
    private static final byte[] ES384 = {(byte) 0xA1, 0x01, 0x38, 0x22};

    private static final int HALF = 48;

    private final byte[] payload;
    private final byte[] signature;

    private CoseSign1(byte[] payload, byte[] signature) {
        this.payload = payload;
        this.signature = Encodings.exactly(2 * HALF, signature, "an ES384 signature");
    }

    static CoseSign1 parse(byte[] bytes) {
        return CborReader.read(bytes, in -> {
            in.array("its COSE_Sign1 structure");
            if (!Arrays.equals(next(in).bytes("its protected header"), ES384)) {
                throw new FormatException("its protected header does not name ES384 alone");
            }
            next(in).map("its unprotected header");
            in.skip();
            CoseSign1 signed = new CoseSign1(next(in).bytes("its payload"), next(in).bytes("its signature"));
            if (in.nextItem()) {
                throw new FormatException("its COSE_Sign1 structure has more than four items");
            }
            return signed;
        });
    }

    private static CborReader next(CborReader in) throws IOException {
        if (!in.nextItem()) {
            throw new FormatException("its COSE_Sign1 structure has fewer than four items");
        }
        return in;
    }

    byte[] unverifiedPayload() {
        return payload.clone();
    }

    boolean verifies(PublicKey key) {
        return key instanceof ECPublicKey ec
                && ec.getParams().getOrder().bitLength() == 8 * HALF
                && Signatures.ecdsa(
                        ec,
                        384,
                        toBeSigned(),
                        new BigInteger(1, signature, 0, HALF),
                        new BigInteger(1, signature, HALF, HALF));
    }

    private byte[] toBeSigned() {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (CBORGenerator out = CborReader.CBOR.createGenerator(bytes)) {
            out.writeStartArray(null, 4);
            out.writeString("Signature1");
            out.writeBinary(ES384);
            out.writeBinary(new byte[0]);
            out.writeBinary(payload);
            out.writeEndArray();
        } catch (IOException e) {
            throw new AssertionError("writing to memory", e);
        }
        return bytes.toByteArray();
    }
}
