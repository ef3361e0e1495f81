package dev.ledgerwitness.client.internal.cli.verify;

import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.cli.log.LogOptions;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.verify.report.Report;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.util.Optional;
import java.util.function.ToIntFunction;
import picocli.CommandLine.Mixin;

/** A command whose JSON is always a verdict, even when it fails before the first check. */
public abstract class VerdictCommand extends JsonCommand {
    @Mixin
    protected LogOptions logOptions;

    @Override
    protected JsonObject describe(LedgerException failure) {
        return Report.of(failure).json();
    }

    /** Runs {@code work} with the configured log, if there is one. */
    protected final int withLog(ToIntFunction<Optional<LogClient>> work) {
        Optional<LogClient> log = logOptions.open(context());
        try {
            return work.applyAsInt(log);
        } finally {
            log.ifPresent(LogClient::close);
        }
    }
}
