package dev.ledgerwitness.server.internal.store;

import static org.bouncycastle.util.Arrays.concatenate;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.time.Instant;
import java.util.Arrays;

/** A signed checkpoint, and the log time at which it was signed. No later entry may be dated before that time. */
public record DatedCheckpoint(SignedCheckpoint note, Instant time) {
    public TreeHead tree() {
        return note.checkpoint().head();
    }

    public long size() {
        return tree().size();
    }

    public DatedTree dated() {
        return new DatedTree(tree(), time);
    }

    byte[] encode() {
        return concatenate(Layout.number(time.toEpochMilli()), note.bytes());
    }

    static DatedCheckpoint decode(byte[] value) {
        Instant time = Instant.ofEpochMilli(Layout.numbers(value, 1).getLong());
        try {
            return new DatedCheckpoint(
                    SignedCheckpoint.parse(Arrays.copyOfRange(value, Long.BYTES, value.length)), time);
        } catch (FormatException e) {
            throw Store.damaged("the stored checkpoint cannot be read: " + e.getMessage());
        }
    }
}
