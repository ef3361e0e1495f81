package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.CliCommand;
import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.server.internal.Server;
import dev.ledgerwitness.server.internal.config.Overrides;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.demo.Story;
import dev.ledgerwitness.server.internal.demo.TemporaryLog;
import java.net.URI;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code ledger-server demo}. */
@Command(
        name = "demo",
        description = {
            "Watch a key get stolen and revoked, on a temporary log.",
            "The explorer then runs until you stop it. Nothing is kept, and your own keys and settings are not read."
        },
        footer = "  ledger-server demo")
public final class DemoCommand extends CliCommand {
    private static final String ANY_PORT = "127.0.0.1:0";

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description = "Where to listen. Default: a free port of 127.0.0.1")
    String listen = ANY_PORT;

    @Option(names = "--exit", description = "End after the story, instead of serving the explorer.")
    boolean exit;

    @Override
    protected int run() {
        Settings settings = Overrides.apply(Settings.defaults(), Settings.LISTEN, listen, "--listen", context());
        try (TemporaryLog log = new TemporaryLog(settings, context().clock())) {
            Server server = log.start();
            new Story(server, log.folder(), console(), context().clock()).tell();
            if (!exit) {
                Foreground.run(() -> invite(server.url(), log.folder()), log::close);
            }
        }
        return ExitCode.OK;
    }

    private void invite(URI url, Path folder) {
        console().line("");
        console().line("Explore this log at " + url + "/");
        console().line("  The keys of acme  " + url + "/#/author/acme");
        console().line("  Check a pack      " + url + "/#/check");
        console().line("  Packs to try      " + Console.shellWord(folder) + "/widget-*");
        console().line("Ctrl-C stops the server, and deletes the log and the packs.");
    }
}
