package dev.ledgerwitness.proofs.note;

import static dev.ledgerwitness.proofs.Fixtures.ORIGIN;
import static dev.ledgerwitness.proofs.Fixtures.hash;
import static dev.ledgerwitness.proofs.Fixtures.key;

import dev.ledgerwitness.proofs.merkle.TreeHead;
import java.time.Instant;
import java.util.List;

/** One log, one checkpoint and a few witnesses. */
final class Notes {
    static final Checkpoint CHECKPOINT = new Checkpoint(ORIGIN, new TreeHead(7, hash("root")));
    static final NoteSigner LOG = NoteSigner.log(ORIGIN, key("log"));

    private Notes() {}

    static NoteSigner witness(String name) {
        return NoteSigner.witness(name + ".example", key(name));
    }

    static NoteSignature cosigned(String witness, long seconds) {
        return witness(witness).sign(CHECKPOINT, Instant.ofEpochSecond(seconds));
    }

    static SignedCheckpoint note(NoteSignature... cosignatures) {
        return new SignedCheckpoint(CHECKPOINT, List.of(LOG.sign(CHECKPOINT, Instant.EPOCH)))
                .with(List.of(cosignatures));
    }

    /** The log, the witnesses a, b and c, and then these lines. */
    static Policy policy(String lines) {
        StringBuilder text = new StringBuilder("log " + LOG.key() + "\n");
        for (String name : List.of("a", "b", "c")) {
            text.append("witness " + name + " " + witness(name).key() + "\n");
        }
        return Policy.parse(text + lines);
    }

    /** The line with one bit of its body flipped. */
    static NoteSignature flipped(NoteSignature sound, NoteKey key, int position) {
        byte[] body = sound.body().clone();
        body[position] ^= 1;
        return new NoteSignature(key.name(), key.id(), body);
    }
}
