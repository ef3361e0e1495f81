package dev.ledgerwitness.client.internal.log.source;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.client.internal.log.tiles.TileReader;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.merkle.TreeHash;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.util.OptionalLong;
import java.util.function.Consumer;

/**
 * A place to read a log from. Each {@code size} is that of a checkpoint that the caller holds. Every method fails with
 * a code to retry on, such as {@code log_unreachable}, when it gets no usable answer. Thread-safe.
 */
public interface LogSource {
    /** Answers nothing. */
    static LogSource none() {
        return new OfflineSource();
    }

    /** Reads a server by its API, a static mirror by its tiles, or a mirror's folder. */
    static LogSource at(String urlOrFolder, Http http) {
        TileReader tiles = TileReader.at(urlOrFolder, http);
        return TileReader.isUrl(urlOrFolder)
                ? new ServerOrMirror(new HttpLog(Urls.prefix(urlOrFolder), http), new TileLog(tiles))
                : new TileLog(tiles);
    }

    SignedCheckpoint checkpoint();

    byte[] leaf(long index, long size);

    InclusionProof inclusion(long index, long size);

    ConsistencyProof consistency(long oldSize, long newSize);

    /** Passes on, oldest first, the key entries from index {@code start} up to and including {@code newest}. */
    void keyEntries(long start, long newest, long size, Consumer<RawLeaf> sink);

    /** The index of a manifest's anchor. It may lie past {@code size}. */
    OptionalLong findAnchor(Hash manifest, long size);

    /** Passes on the hash of each of the first {@code size} leaves, oldest first. */
    void leafHashes(long size, Consumer<Hash> sink);

    /** A source may have the hash of a leaf that it lacks. */
    default Hash leafHash(long index, long size) {
        return TreeHash.leaf(leaf(index, size));
    }

    /** False for a record of what the log once showed, which says nothing of the present. */
    default boolean isLive() {
        return true;
    }

    /** A leaf with its proof under the checkpoint, not yet checked. */
    default ProofFile proof(long index, SignedCheckpoint checkpoint) {
        long size = checkpoint.checkpoint().head().size();
        return new ProofFile(leaf(index, size), index, inclusion(index, size), checkpoint);
    }
}
