package dev.ledgerwitness.client.internal.cli;

import dev.ledgerwitness.client.internal.cli.bench.BenchCommand;
import dev.ledgerwitness.client.internal.cli.key.KeyCommand;
import dev.ledgerwitness.client.internal.cli.monitor.EvidenceCommand;
import dev.ledgerwitness.client.internal.cli.monitor.MonitorCommand;
import dev.ledgerwitness.client.internal.cli.registry.RegistryCommand;
import dev.ledgerwitness.client.internal.cli.support.Cli;
import dev.ledgerwitness.client.internal.cli.support.CliCommand;
import dev.ledgerwitness.client.internal.cli.support.CommandGroup;
import dev.ledgerwitness.client.internal.cli.support.Context;
import dev.ledgerwitness.client.internal.cli.support.Release;
import dev.ledgerwitness.client.internal.cli.token.VerifyTokenCommand;
import dev.ledgerwitness.client.internal.store.Driver;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code ledger} command, and the list of its subcommands. */
@Command(
        name = "ledger",
        description = "Sign packs, anchor them in a transparency log, and verify them with proof.",
        versionProvider = Release.class,
        footer = {
            "  ledger verify dist --author acme",
            "",
            "Exit codes: 0 done or verified, 1 rejected, 2 bad usage or unreadable input, 3 undecided."
        })
public final class Main extends CommandGroup {
    public static final List<Class<? extends CliCommand>> COMMANDS = List.of(
            InitCommand.class,
            KeyCommand.class,
            RegistryCommand.class,
            SignCommand.class,
            ResignCommand.class,
            AnchorCommand.class,
            VerifyCommand.class,
            ExplainCommand.class,
            SyncCommand.class,
            SearchCommand.class,
            VerifyTokenCommand.class,
            MonitorCommand.class,
            EvidenceCommand.class,
            BenchCommand.class,
            CompletionCommand.class);

    @Option(names = "--version", versionHelp = true, description = "Show the program's version.")
    boolean version;

    public static void main(String[] args) {
        if (args.length > 0
                && List.of("verify", "verify-token", "explain", "sync").contains(args[0])) {
            Driver.loadInBackground();
        }
        int exit = run(Context.system(), args);
        Driver.awaitLoading();
        System.exit(exit);
    }

    public static int run(Context context, String... args) {
        return Cli.run(context, Main.class, COMMANDS, args);
    }
}
