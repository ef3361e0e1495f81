package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.server.internal.repair.Backup;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code ledger-server backup}. */
@Command(
        name = "backup",
        description = "Copy the log's entries to a folder of tiles, adding only what is new. The log may be running.",
        footer = "  ledger-server backup --data /var/lib/ledger /mnt/backups/ledger")
public final class BackupCommand extends JsonCommand {
    @Mixin
    SettingsOptions options;

    @Parameters(paramLabel = "FOLDER", description = "A new or empty folder, or an earlier backup of this log.")
    Path folder;

    @Override
    protected int run() {
        Backup.Report report =
                Backup.run(options.load(context()).data(), folder, new ProgressPrinter(console(), "Copied"));
        if (json) {
            console().json(CommandOutput.json(report.origin(), report.tree()).put("added", report.added()));
        } else {
            console()
                    .line("Backed up " + report.origin() + " to " + folder + ": "
                            + CommandOutput.entries(report.tree().size()) + ", " + report.added()
                            + " new. It holds no private keys or tokens.");
        }
        return ExitCode.OK;
    }
}
