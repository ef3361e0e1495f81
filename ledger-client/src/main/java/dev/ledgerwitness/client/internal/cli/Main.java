package dev.ledgerwitness.client.internal.cli;

import dev.ledgerwitness.client.internal.base.command.Cli;
import dev.ledgerwitness.client.internal.base.command.CliCommand;
import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.command.CommandGroup;
import dev.ledgerwitness.client.internal.base.command.ReleaseVersion;
import dev.ledgerwitness.client.internal.cli.bench.BenchCommand;
import dev.ledgerwitness.client.internal.cli.key.KeyCommand;
import dev.ledgerwitness.client.internal.cli.log.InitCommand;
import dev.ledgerwitness.client.internal.cli.log.SearchCommand;
import dev.ledgerwitness.client.internal.cli.log.SyncCommand;
import dev.ledgerwitness.client.internal.cli.monitor.EvidenceCommand;
import dev.ledgerwitness.client.internal.cli.monitor.MonitorCommand;
import dev.ledgerwitness.client.internal.cli.registry.RegistryCommand;
import dev.ledgerwitness.client.internal.cli.registry.WithdrawCommand;
import dev.ledgerwitness.client.internal.cli.sign.AnchorCommand;
import dev.ledgerwitness.client.internal.cli.sign.ResignCommand;
import dev.ledgerwitness.client.internal.cli.sign.SignCommand;
import dev.ledgerwitness.client.internal.cli.verify.ExplainCommand;
import dev.ledgerwitness.client.internal.cli.verify.VerifyCommand;
import dev.ledgerwitness.client.internal.cli.verify.VerifyTokenCommand;
import dev.ledgerwitness.client.internal.log.sqlite.SqliteLoader;
import dev.ledgerwitness.client.internal.sign.AnchorBatch;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The {@code ledger} command, and the list of its subcommands. */
@Command(
        name = "ledger",
        description = "Sign packs, anchor them in a transparency log, and verify them with proof.",
        versionProvider = ReleaseVersion.class,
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
            WithdrawCommand.class,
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
        SqliteLoader.silenceDriver();
        // Looking for Groovy, and for types that no option has, would load their classes.
        System.setProperty("picocli.disable.closures", "true");
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time|nio\\.file)\\..*");
        // The JDK would keep only five connections alive.
        System.getProperties().putIfAbsent("http.maxConnections", Integer.toString(AnchorBatch.IN_FLIGHT));
        if (args.length > 0
                && List.of("verify", "verify-token", "explain", "sync").contains(args[0])) {
            SqliteLoader.loadInBackground();
        }
        int exit = run(CommandContext.system(), args);
        SqliteLoader.awaitLoading();
        System.exit(exit);
    }

    public static int run(CommandContext context, String... args) {
        return Cli.run(context, Main.class, COMMANDS, args);
    }
}
