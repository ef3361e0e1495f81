package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.cli.Home;
import dev.ledgerwitness.client.internal.cli.support.ExitCode;
import dev.ledgerwitness.client.internal.cli.support.JsonCommand;
import dev.ledgerwitness.client.internal.lifecycle.Ceremony;
import dev.ledgerwitness.client.internal.lifecycle.LogEditor;
import dev.ledgerwitness.client.internal.replica.LogClient;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "submit",
        description = "Send a statement that --statement-out wrote. It needs no key, and is safe to repeat.",
        footer = {"  ledger registry submit revoke-0.json --dry-run", "  ledger registry submit revoke-0.json"})
final class SubmitCommand extends JsonCommand {
    @Parameters(paramLabel = "FILE", description = "The signed statement.")
    Path file = Path.of("");

    @Option(
            names = "--dry-run",
            description = "Send nothing. Show the effect, and the anchored packs that it would invalidate.")
    boolean dryRun;

    @Option(names = "--no-warn", description = "Do not warn if the old key is left with no version.")
    boolean noWarn;

    @Override
    protected int run() {
        SignedStatement signed = Ceremony.read(file);
        try (LogClient log = Home.of(context()).requireLog()) {
            LogEditor editor = LogEditor.synced(log);
            LogEditor.Plan plan = editor.plan(signed);
            ChangeReport report = new ChangeReport(console(), json, !noWarn);
            if (dryRun) {
                report.planned(plan, log);
            } else {
                report.logged(editor.commit(plan, signed), log);
            }
        }
        return ExitCode.OK;
    }
}
