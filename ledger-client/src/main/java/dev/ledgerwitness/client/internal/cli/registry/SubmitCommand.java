package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.cli.log.PolicyOption;
import dev.ledgerwitness.client.internal.keys.lifecycle.LogRegistryEditor;
import dev.ledgerwitness.client.internal.keys.lifecycle.OfflineStatements;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.proofs.entry.SignedStatement;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "submit",
        description = "Send a statement that --statement-out wrote. It needs no key, and is safe to repeat.",
        footer = {
            "  ledger registry submit revoke-0.json --dry-run",
            "  ledger registry submit revoke-0.json",
            "  ledger registry submit from-ann.json from-bob.json"
        })
final class SubmitCommand extends JsonCommand {
    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description = "The signed statement, or each custodian's copy of one succession.")
    List<Path> files = new ArrayList<>();

    @Option(
            names = "--dry-run",
            description = "Send nothing. Show the effect, and the anchored packs that it would invalidate.")
    boolean dryRun;

    @Option(names = "--no-warn", description = "Do not warn if the old key is left with no version.")
    boolean noWarn;

    @Mixin
    PolicyOption policyOption = new PolicyOption();

    @Override
    protected int run() {
        SignedStatement signed = OfflineStatements.readMerged(files);
        try (LogClient log = policyOption.in(context()).requireLog()) {
            LogRegistryEditor editor = LogRegistryEditor.synced(log);
            LogRegistryEditor.Plan plan = editor.plan(signed);
            ChangeReport report = new ChangeReport(console(), json, !noWarn);
            if (dryRun) {
                report.planned(plan, Optional.empty(), log);
            } else {
                report.logged(editor.commit(plan, signed), Optional.empty(), log);
            }
        }
        return ExitCode.OK;
    }
}
