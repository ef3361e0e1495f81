package dev.ledgerwitness.client.internal.verify.hardware;

import dev.ledgerwitness.proofs.FormatException;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** A {@code TPMS_ATTEST} that is a quote over the SHA-256 bank. Parsing does not check its signature. */
final class TpmQuote {
    /** A restricted key signs no outside data that starts with this, which is all that makes a quote the TPM's own. */
    private static final long TPM_GENERATED_VALUE = 0xFF544347L;

    private static final int TPM_ST_ATTEST_QUOTE = 0x8018;
    private static final int TPM_ALG_SHA256 = 0x000B;
    private static final int CLOCK_INFO_BYTES = 17;
    private static final int FIRMWARE_VERSION_BYTES = 8;

    private final byte[] nonce;
    private final List<Integer> selection;
    private final byte[] pcrDigest;

    private TpmQuote(byte[] nonce, List<Integer> selection, byte[] pcrDigest) {
        this.nonce = nonce;
        this.selection = selection;
        this.pcrDigest = pcrDigest;
    }

    static TpmQuote parse(byte[] bytes) {
        TpmReader in = new TpmReader(bytes);
        if (in.uint32() != TPM_GENERATED_VALUE) {
            throw new FormatException("it does not start with TPM_GENERATED_VALUE, so no TPM made it");
        }
        int tag = in.uint16();
        if (tag != TPM_ST_ATTEST_QUOTE) {
            throw new FormatException(String.format("it has the tag 0x%04x, not TPM_ST_ATTEST_QUOTE", tag));
        }
        in.sized(); // qualifiedSigner
        byte[] nonce = in.sized();
        in.bytes(CLOCK_INFO_BYTES + FIRMWARE_VERSION_BYTES);
        TpmQuote quote = new TpmQuote(nonce, selection(in), in.sized());
        in.end();
        return quote;
    }

    /**
     * A TPM hashes the registers in the order of its caller's list, which may name a bank again. Only a list of one
     * fixes which value belongs to which register.
     */
    private static List<Integer> selection(TpmReader in) {
        long count = in.uint32();
        if (count != 1) {
            throw new FormatException("it has " + count + " PCR selections; quote the SHA-256 bank, once");
        }
        int bank = in.uint16();
        if (bank != TPM_ALG_SHA256) {
            throw new FormatException(String.format("it covers the PCR bank 0x%04x; quote the SHA-256 bank", bank));
        }
        return BitSet.valueOf(in.bytes(in.uint8())).stream().boxed().toList();
    }

    byte[] nonce() {
        return nonce.clone();
    }

    /** @param digest the signature's hash, which the TPM also uses over the registers */
    void requireCovers(PcrValues pcrs, MessageDigest digest) {
        if (!selection.equals(pcrs.numbers())) {
            throw EvidenceCheck.rejection("the TPM quote covers " + PcrValues.names(selection)
                    + ", but the evidence gives values for " + pcrs.names());
        } else if (!Arrays.equals(pcrDigest, digest.digest(pcrs.concatenated()))) {
            throw EvidenceCheck.rejection("the PCR values in the evidence are not those that the TPM quoted");
        }
    }
}
