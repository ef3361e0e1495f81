package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.awaitThat;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.store.Batch;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** Stands between the sequencer and the store, to hold a write back or fail it. */
final class Commits implements UnaryOperator<BiConsumer<Batch, Instant>> {
    enum Fault {
        LOST,
        APPLIED_BUT_REPORTED_FAILED
    }

    private final ReentrantLock gate = new ReentrantLock();
    volatile Fault fault;

    Ledger open(Path data, LogSettings settings, TwoClocks clock) {
        return Ledger.open(
                data,
                settings,
                new Ledger.Surroundings(
                        clock,
                        clock::nanoTime,
                        new SimpleMeterRegistry(),
                        new Ledger.Seams(this, UnaryOperator.identity())));
    }

    /** Runs {@code meanwhile} while the sequencer is held in the write of {@code first}, so that it all forms one round. */
    <T> T whileWriting(Runnable first, Supplier<T> meanwhile) {
        gate.lock();
        try {
            first.run();
            awaitThat("the sequencer writes", gate::hasQueuedThreads);
            return meanwhile.get();
        } finally {
            gate.unlock();
        }
    }

    @Override
    public BiConsumer<Batch, Instant> apply(BiConsumer<Batch, Instant> store) {
        return (batch, time) -> {
            gate.lock();
            gate.unlock();
            if (fault != Fault.LOST) {
                store.accept(batch, time);
            }
            if (fault != null) {
                throw new LedgerException(Code.UNREADABLE, "cannot write: input/output error");
            }
        };
    }
}
