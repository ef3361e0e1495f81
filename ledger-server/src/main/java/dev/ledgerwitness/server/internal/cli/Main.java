package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.cli.support.Cli;
import dev.ledgerwitness.client.internal.cli.support.CliCommand;
import dev.ledgerwitness.client.internal.cli.support.CommandGroup;
import dev.ledgerwitness.client.internal.cli.support.Context;
import dev.ledgerwitness.client.internal.cli.support.Release;
import dev.ledgerwitness.server.internal.admin.BackupCommand;
import dev.ledgerwitness.server.internal.admin.FsckCommand;
import dev.ledgerwitness.server.internal.admin.InitCommand;
import dev.ledgerwitness.server.internal.admin.KeysCommand;
import dev.ledgerwitness.server.internal.admin.RestoreCommand;
import dev.ledgerwitness.server.internal.demo.DemoCommand;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code ledger-server} command, and the list of its subcommands. */
@Command(
        name = "ledger-server",
        description = "Run and look after a transparency log for signing keys and the packs that they sign.",
        versionProvider = Release.class,
        footer = "  ledger-server serve --data /var/lib/ledger --origin log.example/releases")
public final class Main extends CommandGroup {
    public static final List<Class<? extends CliCommand>> COMMANDS = List.of(
            ServeCommand.class,
            DemoCommand.class,
            InitCommand.class,
            TokenCommand.class,
            KeysCommand.class,
            FsckCommand.class,
            BackupCommand.class,
            RestoreCommand.class);

    @Option(names = "--version", versionHelp = true, description = "Show the program's version.")
    boolean version;

    public static void main(String[] args) {
        System.exit(run(Context.system(), args));
    }

    public static int run(Context context, String... args) {
        return Cli.run(context, Main.class, COMMANDS, args);
    }
}
