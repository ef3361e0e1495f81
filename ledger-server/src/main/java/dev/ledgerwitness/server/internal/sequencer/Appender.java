package dev.ledgerwitness.server.internal.sequencer;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.merkle.HashSource;
import dev.ledgerwitness.server.internal.store.Batch;
import dev.ledgerwitness.server.internal.store.DatedCheckpoint;
import dev.ledgerwitness.server.internal.store.DatedTree;
import dev.ledgerwitness.server.internal.store.Store;
import java.time.Instant;
import java.util.Optional;
import java.util.function.BiConsumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The end of the log in this process's database. It signs only the tree that the database has committed, with that
 * commit's time, so a tree that could still lose its place is never signed. One thread appends; any may ask.
 */
public final class Appender {
    private static final Logger LOG = LoggerFactory.getLogger(Appender.class);

    private final Store store;
    private final BiConsumer<Batch, Instant> write;
    private final CheckpointSigner signer;
    private final Health health;

    private volatile DatedTree committed;
    private volatile DatedCheckpoint signed;

    /** Why the last attempt to sign failed, if it did. */
    private Optional<String> signerFault = Optional.empty();

    /** {@code write} is {@link Store#commit}, or in a test something that fails like it. */
    public Appender(Store store, BiConsumer<Batch, Instant> write, CheckpointSigner signer, Health health) {
        this.store = store;
        this.write = write;
        this.signer = signer;
        this.health = health;
        this.committed = store.tip();
        this.signed = store.committed().orElseThrow();
    }

    public Batch newBatch() {
        return store.newBatch();
    }

    public HashSource tree() {
        return store.tree();
    }

    public DatedTree committed() {
        return committed;
    }

    /** The newest checkpoint. It is behind {@link #committed} until that has been signed. */
    public DatedCheckpoint signed() {
        return signed;
    }

    /** A crash after this leaves the batch in the database without a signature, which the next start supplies. */
    public void commit(Batch batch, Instant time) {
        write.accept(batch, time);
        committed = new DatedTree(batch.tree(), time);
    }

    /** Signs what is committed, unless that is done and the signer is sound. */
    public Optional<DatedCheckpoint> signIfDue() {
        return signerFault.isPresent() || !signed.dated().equals(committed) ? sign() : Optional.of(signed);
    }

    /** Signs what is committed. If the signer fails, the result is empty, and the log pauses until a later call succeeds. */
    public Optional<DatedCheckpoint> sign() {
        DatedCheckpoint head;
        try {
            head = new DatedCheckpoint(signer.sign(committed.tree(), committed.time()), committed.time());
        } catch (RuntimeException e) {
            Optional<String> earlier = signerFault;
            signerFault = Optional.of(String.valueOf(e.getMessage()));
            LedgerException reason = new LedgerException(
                    Code.NOT_READY,
                    "the log cannot sign at the moment; the cause is in the server's log, and a retry is safe",
                    e);
            // A device that is back may fail for a new reason, such as its PIN, and the operator needs to see that.
            if (health.pause(Health.Pause.SIGNING, Optional.of(reason)) || !signerFault.equals(earlier)) {
                LOG.error("Paused until the log's keys sign again: {}", e.getMessage());
            }
            return Optional.empty();
        }
        store.markSigned(head);
        signed = head;
        signerFault = Optional.empty();
        if (health.pause(Health.Pause.SIGNING, Optional.empty())) {
            LOG.info("The log's keys sign again");
        }
        return Optional.of(head);
    }
}
