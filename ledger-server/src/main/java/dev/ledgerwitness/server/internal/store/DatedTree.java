package dev.ledgerwitness.server.internal.store;

import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.Optional;

/** A tree that has been committed, and the log time with which it is to be signed. */
public record DatedTree(TreeHead tree, Instant time) {
    public long size() {
        return tree.size();
    }

    byte[] encode() {
        return ByteBuffer.allocate(2 * Long.BYTES + Hash.LENGTH)
                .putLong(time.toEpochMilli())
                .putLong(size())
                .put(tree.root().bytes())
                .array();
    }

    /** Empty for the empty row that a signature leaves. */
    static Optional<DatedTree> decode(byte[] row) {
        if (row.length == 0) {
            return Optional.empty();
        }
        ByteBuffer in = ByteBuffer.wrap(row);
        if (row.length != 2 * Long.BYTES + Hash.LENGTH || in.getLong(Long.BYTES) < 0) {
            throw Store.damaged("the row of the round that awaits its signature cannot be read");
        }
        return Optional.of(new DatedTree(
                new TreeHead(in.getLong(Long.BYTES), Hash.fromBytes(row, 2 * Long.BYTES)),
                Instant.ofEpochMilli(in.getLong(0))));
    }
}
