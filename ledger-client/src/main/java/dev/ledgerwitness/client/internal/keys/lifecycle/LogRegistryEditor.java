package dev.ledgerwitness.client.internal.keys.lifecycle;

import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.client.internal.log.source.LogWriter;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.VerificationException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.registry.Author;
import dev.ledgerwitness.proofs.internal.registry.KeyRules;
import dev.ledgerwitness.proofs.internal.registry.Moment;
import dev.ledgerwitness.proofs.internal.registry.Registry;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;

/** Changes authors in a log. A request that is made again, after a lost reply, gets its first receipt. */
public final class LogRegistryEditor {
    private final LogClient log;

    /**
     * A statement that is ready to be signed.
     *
     * @param refusal present if the rules refuse the request, though perhaps only because it has been carried out. The
     *     statement is then the one that the earlier run would have sent, and the log settles it
     */
    public record Plan(StatementEffect effect, Optional<LedgerException> refusal) {}

    /** A change that is proven to be in the log. */
    public record Done(StatementEffect effect, LogWriter.Logged logged) {}

    private LogRegistryEditor(LogClient log) {
        this.log = log;
    }

    public static LogRegistryEditor synced(LogClient log) {
        log.sync();
        return new LogRegistryEditor(log);
    }

    /** Plans, signs and commits. {@code signing} gives a statement the signature of {@code masterKey}, and any others. */
    public Done apply(
            String author, KeyChange change, PublicKey masterKey, Function<Statement, SignedStatement> signing) {
        Plan plan = plan(author, change, Optional.of(masterKey));
        SignedStatement signed = signing.apply(plan.effect().statement());
        // Recovery keys stay secret until they are used, so a succession that lacks a signature is not sent.
        return commit(
                plan.refusal().isEmpty() && signed.statement() instanceof Statement.Succession ? plan(signed) : plan,
                signed);
    }

    /** Only a pin and a succession need {@code masterKey}; otherwise it is checked if it is given. */
    public Plan plan(String author, KeyChange change, Optional<PublicKey> masterKey) {
        ReconciledTime present = present(log);
        return log.read(view -> {
            StatementContext basis =
                    StatementContext.of(view, log.policy().origin(), author, change, masterKey, present);
            Statement statement = change.statement(basis);
            try {
                StatementEffect effect = StatementEffect.of(view, statement, next(view, present.now()));
                if (basis.state().filter(change::isCarriedOut).isPresent()) {
                    throw new VerificationException(
                            Code.BAD_TRANSITION, effect.after().label() + " has made this change already");
                }
                return new Plan(effect, Optional.empty());
            } catch (VerificationException refusal) {
                Author state = basis.state().orElseThrow(() -> refusal);
                return repeat(change.earlier(basis, state).orElseThrow(() -> refusal), state, refusal);
            }
        });
    }

    /** What a second change would do, straight after a planned one. */
    public StatementEffect planAfter(Plan first, KeyChange change) {
        ReconciledTime present = present(log);
        Author author = first.effect().after();
        Registry planned = Registry.of(Optional.of(author));
        StatementContext basis = StatementContext.of(
                planned, log.policy().origin(), author.id().toString(), change, Optional.empty(), present);
        return StatementEffect.of(
                planned, change.statement(basis), new Moment(log.read(ReplicaView::size) + 1, present.now()));
    }

    /** Checks a statement that was signed elsewhere, signatures and all. */
    public Plan plan(SignedStatement signed) {
        Statement statement = signed.statement();
        Instant now = present(log).now();
        return log.read(view -> {
            Optional<Author> before = view.author(signed.author());
            try {
                Author after = KeyRules.apply(view, log.policy().origin(), signed, next(view, now));
                return new Plan(new StatementEffect(statement, before, after), Optional.empty());
            } catch (VerificationException refusal) {
                Optional<LedgerException> replaced = before.filter(any -> refusal.code() == Code.BAD_SIGNATURE)
                        .flatMap(author -> ifByFormerMaster(signed, author));
                if (replaced.isPresent()) {
                    return repeat(statement, before.orElseThrow(), replaced.get());
                }
                Author state = before.filter(author -> mayBeLogged(statement, author, refusal))
                        .orElseThrow(() -> refusal);
                return repeat(statement, state, refusal);
            }
        });
    }

    /** A master key never returns, so the rules can never accept such a statement. The log may have it from before. */
    private static Optional<LedgerException> ifByFormerMaster(SignedStatement signed, Author author) {
        if (signed.statement() instanceof Statement.Succession) {
            return Optional.empty();
        }
        boolean stolen =
                signed.statement() instanceof Statement.Closure closure && closure.reason() == Reason.COMPROMISED;
        return author.masterKeys().all().subList(0, author.generation()).stream()
                .filter(former -> signed.isSignedBy(former.key()))
                .findFirst()
                .map(former -> AuthorLookup.notMaster(author, former.key(), stolen));
    }

    /** A refused statement leaves this machine only if the rules can never accept it later. */
    private static boolean mayBeLogged(Statement statement, Author author, LedgerException refusal) {
        if (refusal.code() == Code.WRONG_ORIGIN || refusal.code() == Code.BAD_SIGNATURE) {
            return false;
        } else if (statement instanceof Statement.Sequenced sequenced) {
            return sequenced.sequence() <= author.sequence();
        } else if (statement instanceof Statement.Succession succession) {
            return succession.generation() <= author.generation();
        }
        return !(statement instanceof Statement.Revocation)
                || author.revocationIds().contains(statement.id());
    }

    private static Plan repeat(Statement statement, Author state, LedgerException refusal) {
        return new Plan(new StatementEffect(statement, Optional.of(state), state), Optional.of(refusal));
    }

    private static Moment next(ReplicaView view, Instant now) {
        return new Moment(view.size(), now);
    }

    public Done commit(Plan plan, SignedStatement signed) {
        LogWriter.Logged logged = submit(plan, signed);
        StatementEffect planned = plan.effect();
        Author after = log.read(view -> view.size() > logged.leaf().index()
                ? view.author(signed.author()).orElseThrow()
                : planned.after());
        return new Done(new StatementEffect(planned.statement(), planned.before(), after), logged);
    }

    private LogWriter.Logged submit(Plan plan, SignedStatement signed) {
        try {
            return log.submit(signed);
        } catch (LedgerException e) {
            if (e.code().kind() == Code.Kind.RETRY) {
                throw new LedgerException(
                        e.code(),
                        e.getMessage() + "; the " + signed.type() + " may or may not be in the log, and it is safe to"
                                + " run the same command again",
                        e);
            }
            throw e.code().kind() == Code.Kind.REJECTED ? plan.refusal().orElse(e) : e;
        }
    }

    static ReconciledTime present(LogClient log) {
        Instant clock = log.clock().instant();
        return log.read(view -> ReconciledTime.of(clock, view.signedTime(), view.lastEntryTime()));
    }
}
