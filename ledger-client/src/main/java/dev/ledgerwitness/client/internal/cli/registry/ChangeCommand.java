package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.cli.Home;
import dev.ledgerwitness.client.internal.cli.support.ExitCode;
import dev.ledgerwitness.client.internal.cli.support.JsonCommand;
import dev.ledgerwitness.client.internal.keys.KeyStore;
import dev.ledgerwitness.client.internal.lifecycle.Ceremony;
import dev.ledgerwitness.client.internal.lifecycle.Change;
import dev.ledgerwitness.client.internal.lifecycle.Effect;
import dev.ledgerwitness.client.internal.lifecycle.FileEditor;
import dev.ledgerwitness.client.internal.lifecycle.LogEditor;
import dev.ledgerwitness.client.internal.replica.LogClient;
import dev.ledgerwitness.client.internal.replica.Refresh;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.crypto.SigningKey;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import dev.ledgerwitness.proofs.entry.Statement;
import dev.ledgerwitness.proofs.internal.registry.Author;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that changes an author: in the log, in a registry file, or by a statement that is sent later. */
abstract class ChangeCommand extends JsonCommand {
    @Option(
            names = "--author",
            required = true,
            paramLabel = "ID",
            order = 0,
            description = "The author's number or, after the pin, its name in the log.")
    String author = "";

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

    /** Stays empty unless the command mixes it in. */
    final SequenceOption sequence = new SequenceOption();

    private @Nullable KeyStore keys;

    /** The registry file to edit in place of the log. */
    abstract Optional<Path> file();

    /** Reads and checks the options. */
    abstract Change change();

    /** {@code rehearsal} fails if the change would be refused under a master key, which is then not worth making. */
    abstract SigningKey masterKey(Consumer<PublicKey> rehearsal);

    /** For a dry run, which signs nothing. */
    abstract Optional<PublicKey> masterPublicKey();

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
        Change change = change();
        if (file().isPresent()) {
            inFile(file().get(), change);
        } else if (statementOut.isPresent()) {
            SignedStatement signed = origin.isPresent() ? signBlind(origin.get(), change) : signInformed(change);
            Ceremony.write(statementOut.get(), signed);
            report().signed(signed.statement(), statementOut.get());
        } else {
            inLog(change);
        }
        return ExitCode.OK;
    }

    private void inFile(Path file, Change change) {
        Effect effect = dryRun
                ? FileEditor.preview(file, author, change, masterPublicKey())
                : FileEditor.apply(file, author, change, masterKeyForFile());
        report().inFile(effect, file, dryRun);
        if (!dryRun) {
            afterwards(effect.after());
        }
    }

    private void inLog(Change change) {
        try (LogClient log = requireLog("to edit a registry file instead, give --registry FILE")) {
            LogEditor editor = LogEditor.synced(log);
            if (dryRun) {
                report().planned(editor.plan(author, change, masterPublicKey()), log);
            } else {
                SigningKey masterKey = masterKey(key -> editor.plan(author, change, Optional.of(key)));
                LogEditor.Done done = editor.apply(author, change, masterKey);
                report().logged(done, log);
                afterwards(done.effect().after());
            }
        }
    }

    private SignedStatement signBlind(String logName, Change change) {
        return sign(key -> Ceremony.blind(logName, author, change, key, sequence.value(), now()));
    }

    private SignedStatement signInformed(Change change) {
        try (LogClient log = requireLog("to sign with no log at hand, give --origin")) {
            log.refresh(Refresh.ALWAYS, LogClient.DEFAULT_MAX_STALENESS, 0)
                    .ifPresent(outage -> console().warn(outage.getMessage() + "; using the replica as it is"));
            return sign(key -> Ceremony.informed(log, author, change, key, sequence.value()));
        }
    }

    private interface Draft {
        Statement under(PublicKey masterKey);
    }

    private SignedStatement sign(Draft draft) {
        SigningKey masterKey = masterKey(draft::under);
        return SignedStatement.sign(draft.under(masterKey.publicKey()), masterKey);
    }

    private LogClient requireLog(String alternative) {
        return Home.of(context()).log().orElseThrow(() -> AuthorSource.noLog(alternative));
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
