package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Anchor;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Entry;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.server.internal.access.AccessList;
import dev.ledgerwitness.server.internal.access.Block;
import dev.ledgerwitness.server.internal.access.Caller;
import dev.ledgerwitness.server.internal.access.Scope;
import dev.ledgerwitness.server.internal.log.Receipt;
import dev.ledgerwitness.server.internal.sequencer.Admission;
import io.vertx.core.AsyncResult;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.spi.LoggingEventBuilder;

/** One submission's admission: it applies the blocks and the scope for a late recovery, and names the token if the entry needed one. */
final class Write {
    private static final Logger LOG = LoggerFactory.getLogger(Write.class);
    private static final String LATE_RECOVERY = "naming recovery keys an hour or more after the pin";

    private final AccessList access;
    private final Caller caller;
    private final Predicate<Optional<AuthorId>> needsToken;
    private volatile @Nullable Admitted admitted;
    private volatile boolean lateRecovery;

    private record Admitted(Entry entry, Optional<AuthorId> author) {}

    /** @param needsToken whether the entry needs one, given whose it turns out to be */
    Write(AccessList access, Caller caller, Predicate<Optional<AuthorId>> needsToken) {
        this.access = access;
        this.caller = caller;
        this.needsToken = needsToken;
    }

    Admission admissionOf(Entry entry) {
        return new Admission() {
            @Override
            public void check(Optional<AuthorId> author) {
                if (!(entry instanceof SignedStatement signed) || Block.covers(signed.statement())) {
                    author.ifPresent(access::requireNotBlocked);
                }
                admitted = new Admitted(entry, author);
            }

            /** Even where registration is open, so that a stolen master key alone cannot start the wait. */
            @Override
            public void checkLateRecovery() {
                lateRecovery = true;
                if (!caller.has(Scope.RECOVERY)) {
                    throw new LedgerException(Code.UNAUTHORIZED, LATE_RECOVERY + " needs a token");
                }
            }
        };
    }

    /** Gives a refusal for want of a scope the words and the challenge that only HTTP has. */
    Throwable explain(Throwable failure) {
        return lateRecovery && !caller.has(Scope.RECOVERY)
                ? Problem.unauthorized(caller, LATE_RECOVERY, Scope.RECOVERY)
                : failure;
    }

    /** An admitted entry may be in the log although it got no receipt, and its retry is a repeat, so it is named too. */
    void record(AsyncResult<Receipt> outcome) {
        Admitted taken = admitted;
        if (taken == null
                || !(caller instanceof Caller.Holder holder)
                || !(lateRecovery || needsToken.test(taken.author()))) {
            return;
        }
        LoggingEventBuilder line = LOG.atInfo()
                .addKeyValue("token", holder.name())
                .addKeyValue("type", taken.entry().type());
        if (outcome.succeeded()) {
            line = line.addKeyValue("index", outcome.result().leaf().index());
        }
        if (taken.author().isPresent()) {
            line = line.addKeyValue("author", taken.author().get());
        }
        if (taken.entry() instanceof Anchor anchor) {
            line = line.addKeyValue("manifest_sha256", anchor.manifest().hex());
        }
        line.log(outcome.succeeded() ? "logged an entry" : "admitted an entry, but could give no receipt");
    }
}
