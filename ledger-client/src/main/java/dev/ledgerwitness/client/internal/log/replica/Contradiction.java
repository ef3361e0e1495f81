package dev.ledgerwitness.client.internal.log.replica;

import dev.ledgerwitness.client.internal.log.evidence.Evidence;
import dev.ledgerwitness.client.internal.log.source.LogSource;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import java.util.List;
import java.util.function.Function;

/** The log's answers do not fit together. The evidence is gathered later, outside any transaction. */
final class Contradiction extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient Function<LogSource, Evidence> gatherer;

    private Contradiction(String detail, Function<LogSource, Evidence> gatherer) {
        super(detail);
        this.gatherer = gatherer;
    }

    static Contradiction between(SignedCheckpoint older, SignedCheckpoint newer) {
        long oldSize = older.checkpoint().head().size();
        long newSize = newer.checkpoint().head().size();
        String detail = oldSize == newSize
                ? "it signed two different trees of size " + newSize
                : "its signed tree of size " + newSize + " is not shown to extend its signed tree of size " + oldSize;
        return new Contradiction(detail, source -> Evidence.ofInconsistency(detail, older, newer, source));
    }

    static Contradiction inEntries(String detail, VerifiedCheckpoint checkpoint, List<Long> indexes) {
        List<Long> held = indexes.stream()
                .filter(index -> index >= 0 && index < checkpoint.size())
                .distinct()
                .sorted()
                .toList();
        return new Contradiction(detail, source -> Evidence.ofEntries(detail, checkpoint.note(), held, source));
    }

    Evidence gather(LogSource source) {
        return gatherer.apply(source);
    }

    /** Fails unless the smaller tree is a prefix of the larger. It asks the source only when it must. */
    static void requireConsistent(SignedCheckpoint one, SignedCheckpoint other, LogSource source) {
        boolean ordered =
                one.checkpoint().head().size() <= other.checkpoint().head().size();
        SignedCheckpoint older = ordered ? one : other;
        SignedCheckpoint newer = ordered ? other : one;
        TreeHead from = older.checkpoint().head();
        TreeHead to = newer.checkpoint().head();
        boolean trivial = from.size() == 0 || from.size() == to.size();
        if (!(trivial ? ConsistencyProof.EMPTY : source.consistency(from.size(), to.size())).proves(from, to)) {
            throw between(older, newer);
        }
    }
}
