package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.repair.Restore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ledger-server restore}. */
@Command(
        name = "restore",
        description = {
            "Rebuild the database from backups and mirrors, and from whatever is sound in the present one.",
            "The log must be stopped, and its keys in place. Nothing changes unless the result reaches the newest checkpoint that the guard, the witnesses or any copy knows."
        },
        footer = "  ledger-server restore --from /mnt/backups/ledger --from https://mirror.example/ledger")
public final class RestoreCommand extends JsonCommand {
    @Mixin
    SettingsOptions options;

    @Option(
            names = {"--from", "--mirror"},
            paramLabel = "FOLDER|URL",
            description = "A backup, a mirror or a copy of a data directory. Repeat it for each.")
    List<String> from = new ArrayList<>();

    @Option(
            names = "--assume-newest",
            description =
                    "Go on when the guard is lost or damaged. If the log ever signed a larger tree, this forks it.")
    boolean assumeNewest;

    @Override
    protected int run() {
        Settings settings = options.load(context());
        List<String> places = from.stream()
                .map(place ->
                        place.contains("://") ? place : context().path(place).toString())
                .toList();
        Restore.Report report = Restore.run(
                settings.data(),
                settings.log(),
                new Restore.Request(places, assumeNewest, new ProgressPrinter(console(), "Restored"), console()::warn),
                context().clock());
        if (!settings.get(Settings.WITNESS_FOR).isEmpty()
                && Files.notExists(settings.data().resolve("witness"))) {
            console()
                    .warn(
                            "this server witnesses other logs, but witness/ is missing. If it ever cosigned for them it has"
                                    + " forgotten what, and could cosign a fork; run `ledger-server keys replace --only witness`");
        }
        if (json) {
            console()
                    .json(CommandOutput.json(report.origin(), report.tree())
                            .putText("replaced", report.replaced(), Path::toString));
        } else {
            console()
                    .line("Restored " + report.origin() + " in " + settings.data() + ": "
                            + CommandOutput.entries(report.tree().size()) + ". Start it with `ledger-server serve`.");
            report.replaced()
                    .ifPresent(old -> console()
                            .line("The former database is in " + old + "; delete it when you no longer want it."));
        }
        return ExitCode.OK;
    }
}
