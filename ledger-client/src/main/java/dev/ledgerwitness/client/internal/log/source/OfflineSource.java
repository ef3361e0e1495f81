package dev.ledgerwitness.client.internal.log.source;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.util.OptionalLong;
import java.util.function.Consumer;

/** The source of a client that is offline. */
final class OfflineSource implements LogSource {
    private static LedgerException offline() {
        return new LedgerException(Code.LOG_UNREACHABLE, "the log is not asked while offline");
    }

    @Override
    public SignedCheckpoint checkpoint() {
        throw offline();
    }

    @Override
    public byte[] leaf(long index, long size) {
        throw offline();
    }

    @Override
    public InclusionProof inclusion(long index, long size) {
        throw offline();
    }

    @Override
    public ConsistencyProof consistency(long oldSize, long newSize) {
        throw offline();
    }

    @Override
    public void keyEntries(long start, long newest, long size, Consumer<RawLeaf> sink) {
        throw offline();
    }

    @Override
    public OptionalLong findAnchor(Hash manifest, long size) {
        throw offline();
    }

    @Override
    public void leafHashes(long size, Consumer<Hash> sink) {
        throw offline();
    }
}
