package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.server.internal.repair.Fsck;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code ledger-server fsck}. */
@Command(
        name = "fsck",
        description = "Recompute the tree, the indexes and the authors from the entries. The log may be running.",
        footer = "  ledger-server fsck --data /var/lib/ledger")
public final class FsckCommand extends JsonCommand {
    @Mixin
    SettingsOptions options;

    @Override
    protected int run() {
        Fsck.Report report = Fsck.run(options.load(context()).data(), new ProgressPrinter(console(), "Checked"));
        report.warnings().forEach(console()::warn);
        if (json) {
            console().json(CommandOutput.json(report.origin(), report.tree()).put("authors", report.authors()));
        } else {
            console()
                    .line("The log " + report.origin() + " is sound: "
                            + CommandOutput.entries(report.tree().size()) + ", "
                            + Console.count(report.authors(), "author", "authors") + ", root "
                            + report.tree().root().base64());
        }
        return ExitCode.OK;
    }
}
