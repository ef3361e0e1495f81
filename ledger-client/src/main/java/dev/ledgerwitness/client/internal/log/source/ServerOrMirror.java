package dev.ledgerwitness.client.internal.log.source;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.InclusionProof;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.util.OptionalLong;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads a URL by the API, which sends far fewer bytes, until it turns out to serve only tiles. */
final class ServerOrMirror implements LogSource {
    private final HttpLog server;
    private final TileLog mirror;
    private volatile LogSource current;

    ServerOrMirror(HttpLog server, TileLog mirror) {
        this.server = server;
        this.current = server;
        this.mirror = mirror;
    }

    private <T> T ask(Function<LogSource, T> question) {
        try {
            return question.apply(current);
        } catch (HttpLog.NoApi e) {
            current = mirror;
            return question.apply(mirror);
        }
    }

    /** Each sync starts here, and tries the API again: one stray refusal by a proxy must not settle it for good. */
    @Override
    public SignedCheckpoint checkpoint() {
        current = server;
        return mirror.checkpoint();
    }

    @Override
    public byte[] leaf(long index, long size) {
        return ask(source -> source.leaf(index, size));
    }

    @Override
    public InclusionProof inclusion(long index, long size) {
        return ask(source -> source.inclusion(index, size));
    }

    @Override
    public ConsistencyProof consistency(long oldSize, long newSize) {
        return ask(source -> source.consistency(oldSize, newSize));
    }

    /** A caller learns {@code newest} from a leaf, so the kind of source is settled by now. */
    @Override
    public void keyEntries(long start, long newest, long size, Consumer<RawLeaf> sink) {
        current.keyEntries(start, newest, size, sink);
    }

    @Override
    public OptionalLong findAnchor(Hash manifest, long size) {
        return ask(source -> source.findAnchor(manifest, size));
    }

    @Override
    public void leafHashes(long size, Consumer<Hash> sink) {
        mirror.leafHashes(size, sink);
    }
}
