package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.cli.log.PolicyOption;
import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import dev.ledgerwitness.client.internal.keys.lifecycle.LogRegistryEditor;
import dev.ledgerwitness.client.internal.keys.lifecycle.OfflineStatements;
import dev.ledgerwitness.client.internal.keys.lifecycle.RegistryFileEditor;
import dev.ledgerwitness.client.internal.keys.lifecycle.StatementEffect;
import dev.ledgerwitness.client.internal.keys.store.KeyStore;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that changes an author: in the log, in a registry file, or by a statement that is sent later. */
abstract class ChangeCommand extends JsonCommand {

    @Option(
            names = "--dry-run",
            order = 50,
            description = "Change nothing. Show the effect, and the anchored packs that it would invalidate.")
    boolean dryRun;

    @Option(
            names = "--statement-out",
            paramLabel = "FILE",
            order = 52,
            description = "Only write the signed statement, for ledger registry submit.")
    Optional<Path> statementOut = Optional.empty();

    @Option(
            names = "--origin",
            paramLabel = "NAME",
            order = 53,
            description = "With --statement-out: the log's origin. No log or replica is then used.")
    Optional<String> origin = Optional.empty();

    @Mixin
    PolicyOption policyOption = new PolicyOption();

    /** Stays empty unless the command mixes it in. */
    final SequenceOption sequence = new SequenceOption();

    private @Nullable KeyStore keys;

    /** The author's number or name. */
    abstract String author();

    /** The registry file to edit in place of the log. */
    abstract Optional<Path> file();

    /** Reads and checks the options. */
    abstract KeyChange change();

    /** {@code rehearsal} fails if the change would be refused under a master key, which is then not worth making. */
    abstract SigningKey masterKey(Consumer<PublicKey> rehearsal);

    /** For a dry run, which signs nothing. */
    abstract Optional<PublicKey> masterPublicKey();

    /** Adds the signatures that a statement needs beside the master key's. */
    SignedStatement approved(SignedStatement signed) {
        return signed;
    }

    /** A second change, which the same run logs straight after the first. */
    Optional<KeyChange> sequel() {
        return Optional.empty();
    }

    ChangeReport report() {
        return new ChangeReport(console(), json, true);
    }

    /** Runs once the change is made and reported. */
    void afterwards(Author changed) {}

    PublicKey masterKeyForFile() {
        return masterKey(key -> {}).publicKey();
    }

    @Override
    protected final int run() {
        if (statementOut.isPresent() && (dryRun || file().isPresent())) {
            throw usage("--statement-out does not go with " + (dryRun ? "--dry-run" : "a registry file"));
        } else if (statementOut.isEmpty()
                && (origin.isPresent() || sequence.value().isPresent())) {
            throw usage((origin.isPresent() ? "--origin" : "--sequence") + " goes only with --statement-out");
        }
        KeyChange change = change();
        if (file().isPresent()) {
            inFile(file().get(), change);
        } else if (statementOut.isPresent()) {
            origin.ifPresentOrElse(logName -> signBlind(logName, change), () -> signInformed(change));
        } else {
            inLog(change);
        }
        return ExitCode.OK;
    }

    private void inFile(Path file, KeyChange change) {
        StatementEffect effect = dryRun
                ? RegistryFileEditor.preview(file, author(), change, masterPublicKey())
                : RegistryFileEditor.apply(file, author(), change, masterKeyForFile());
        report().inFile(effect, file, dryRun);
        if (!dryRun) {
            afterwards(effect.after());
        }
    }

    private void inLog(KeyChange change) {
        try (LogClient log = requireLog("to edit a registry file instead, give --registry FILE")) {
            LogRegistryEditor editor = LogRegistryEditor.synced(log);
            if (dryRun) {
                LogRegistryEditor.Plan plan = editor.plan(author(), change, masterPublicKey());
                report().planned(plan, sequel().map(next -> editor.planAfter(plan, next)), log);
            } else {
                SigningKey masterKey = masterKey(key -> editor.plan(author(), change, Optional.of(key)));
                Function<KeyChange, LogRegistryEditor.Done> logging = next ->
                        editor.apply(author(), next, masterKey.publicKey(), statement -> sign(statement, masterKey));
                LogRegistryEditor.Done done = logging.apply(change);
                report().logged(done, sequel().map(next -> logSequel(done, () -> logging.apply(next))), log);
                afterwards(done.effect().after());
            }
        }
    }

    private static LogRegistryEditor.Done logSequel(
            LogRegistryEditor.Done first, Supplier<LogRegistryEditor.Done> second) {
        try {
            return second.get();
        } catch (LedgerException e) {
            throw new LedgerException(
                    e.code(),
                    "the " + first.effect().statement().type() + " is in the log, as entry "
                            + first.logged().leaf().index() + ", but what was to follow it failed: " + e.getMessage()
                            + "; the same command goes on from there",
                    e);
        }
    }

    private void signBlind(String logName, KeyChange change) {
        writeOut(
                sign(key -> OfflineStatements.blind(logName, author(), change, key, sequence.value(), now())),
                Optional.empty());
    }

    private void signInformed(KeyChange change) {
        try (LogClient log = requireLog("to sign with no log at hand, give --origin")) {
            log.refresh(RefreshMode.ALWAYS, LogClient.DEFAULT_MAX_STALENESS, 0)
                    .ifPresent(outage -> console().warn(outage.getMessage() + "; using the replica as it is"));
            SignedStatement signed =
                    sign(key -> OfflineStatements.informed(log, author(), change, key, sequence.value()));
            writeOut(signed, log.read(view -> view.author(signed.author())));
        }
    }

    private void writeOut(SignedStatement signed, Optional<Author> known) {
        OfflineStatements.write(statementOut.orElseThrow(), signed);
        report().signed(signed, known, statementOut.orElseThrow());
    }

    private interface Draft {
        Statement under(PublicKey masterKey);
    }

    private SignedStatement sign(Draft draft) {
        SigningKey masterKey = masterKey(draft::under);
        return sign(draft.under(masterKey.publicKey()), masterKey);
    }

    private SignedStatement sign(Statement statement, SigningKey masterKey) {
        return approved(SignedStatement.sign(statement, masterKey));
    }

    final LogClient requireLog(String alternative) {
        return policyOption.in(context()).log().orElseThrow(() -> AuthorSource.noLog(alternative));
    }

    final KeyStore keys() {
        if (keys == null) {
            keys = KeyStore.of(context());
        }
        return keys;
    }

    final Instant now() {
        return context().clock().instant();
    }

    /** Refuses an option, if it was given, that a registry file has no place for. */
    final void notInFile(String option, boolean given) {
        if (given && file().isPresent()) {
            throw usage("a registry file holds only keys and versions, so it has no place for " + option
                    + "; leave that out, or make the change in the log");
        }
    }
}
