package dev.ledgerwitness.client.internal.log.replica;

import dev.ledgerwitness.client.internal.base.InOrder;
import dev.ledgerwitness.client.internal.base.LruMap;
import dev.ledgerwitness.client.internal.log.source.RawLeaf;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Leaf;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.registry.Authenticated;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Parses key entries and checks their signatures on every core, ahead of the sync that applies them in order. It decides
 * nothing: whatever fails here is done again in its turn, and fails there.
 */
final class ReadAhead {
    /** A sync of no more entries than this starts no thread. */
    private static final int BATCH = 64;

    private static final int BYTES_AHEAD = 2 << 20;

    /** What an entry counts as at least, or a log could send empty ones without end. */
    private static final int LEAST_BYTES = 512;

    private static final int REMEMBERED_AUTHORS = 1 << 16;

    /** An entry, with as much as could be done for it beforehand. */
    record Prepared(RawLeaf raw, Optional<Leaf> leaf, Optional<Authenticated> signatures) {
        static Prepared notAtAll(RawLeaf raw) {
            return new Prepared(raw, Optional.empty(), Optional.empty());
        }
    }

    private final Consumer<Prepared> sink;
    private final List<RawLeaf> batch = new ArrayList<>();
    private final InOrder work =
            InOrder.onNewThreads("ledger-sync", Runtime.getRuntime().availableProcessors(), BYTES_AHEAD);

    /** A guess at each author's master key, from the entries that have been seen here. */
    private final Map<AuthorId, PublicKey> masterKeys = Collections.synchronizedMap(new LruMap<>(REMEMBERED_AUTHORS));

    private boolean sinkFailed;

    private ReadAhead(Consumer<Prepared> sink) {
        this.sink = sink;
    }

    /** If the source fails, what it gave before is passed on first, since that may prove the log to be at fault. */
    static void pipe(Consumer<Consumer<RawLeaf>> source, Consumer<Prepared> sink) {
        ReadAhead ahead = new ReadAhead(sink);
        try (ahead.work) {
            try {
                source.accept(ahead::accept);
            } catch (LedgerException e) {
                if (!ahead.sinkFailed) {
                    ahead.finish();
                }
                throw e;
            }
            ahead.finish();
        }
    }

    private void passOn(Prepared next) {
        try {
            sink.accept(next);
        } catch (RuntimeException e) {
            sinkFailed = true;
            throw e;
        }
    }

    private void accept(RawLeaf raw) {
        batch.add(raw);
        if (batch.size() == BATCH) {
            List<RawLeaf> full = List.copyOf(batch);
            batch.clear();
            work.add(
                    full.stream()
                            .mapToLong(leaf -> Math.max(leaf.bytes().length, LEAST_BYTES))
                            .sum(),
                    () -> full.stream().map(this::prepare).toList(),
                    prepared -> prepared.get().forEach(this::passOn));
        }
    }

    /** Passes on the entries that are still here. */
    private void finish() {
        work.drain();
        batch.forEach(raw -> passOn(Prepared.notAtAll(raw)));
    }

    private Prepared prepare(RawLeaf raw) {
        try {
            Leaf leaf = Leaf.parse(raw.bytes());
            Optional<Authenticated> signatures = leaf.entry() instanceof SignedStatement signed
                    ? likelySigner(signed.statement()).map(key -> Authenticated.check(signed, key))
                    : Optional.empty();
            return new Prepared(raw, Optional.of(leaf), signatures);
        } catch (RuntimeException e) {
            return Prepared.notAtAll(raw);
        }
    }

    private Optional<PublicKey> likelySigner(Statement statement) {
        if (statement instanceof Statement.Pin pin) {
            masterKeys.put(pin.author(), pin.masterKey());
            return Optional.of(pin.masterKey());
        } else if (statement instanceof Statement.Succession succession) {
            masterKeys.put(succession.author(), succession.masterKey());
            return Optional.empty();
        }
        return Optional.ofNullable(masterKeys.get(statement.author()));
    }
}
