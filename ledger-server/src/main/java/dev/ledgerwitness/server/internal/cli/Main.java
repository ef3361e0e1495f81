package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.Cli;
import dev.ledgerwitness.client.internal.base.command.CliCommand;
import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.command.CommandGroup;
import dev.ledgerwitness.client.internal.base.command.ReleaseVersion;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code ledger-server} command, and the list of its subcommands. */
@Command(
        name = "ledger-server",
        description = "Run and look after a transparency log for signing keys and the packs that they sign.",
        versionProvider = ReleaseVersion.class,
        footer = "  ledger-server serve --data /var/lib/ledger --origin log.example/releases")
public final class Main extends CommandGroup {
    public static final List<Class<? extends CliCommand>> COMMANDS = List.of(
            ServeCommand.class,
            DemoCommand.class,
            InitCommand.class,
            TokenCommand.class,
            BlockCommand.class,
            KeysCommand.class,
            ClusterCommand.class,
            FsckCommand.class,
            BackupCommand.class,
            RestoreCommand.class);

    @Option(names = "--version", versionHelp = true, description = "Show the program's version.")
    boolean version;

    public static void main(String[] args) {
        System.exit(run(CommandContext.system(), args));
    }

    public static int run(CommandContext context, String... args) {
        return Cli.run(context, Main.class, COMMANDS, args);
    }
}
