package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.CliCommand;
import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.server.internal.Server;
import dev.ledgerwitness.server.internal.config.Address;
import dev.ledgerwitness.server.internal.config.Overrides;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.log.LogIdentity;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ledger-server serve}. */
@Command(
        name = "serve",
        description = "Run the log. The first start makes its keys, database and operator token.",
        footer = "  ledger-server serve --config /etc/ledger-server/ledger-server.yaml")
final class ServeCommand extends CliCommand {
    private static final Logger LOG = LoggerFactory.getLogger(ServeCommand.class);

    @Mixin
    SettingsOptions options;

    @Option(
            names = "--listen",
            paramLabel = "HOST:PORT",
            description = "Where to listen; port 0 picks a free one. Default: 127.0.0.1:8080")
    @Nullable
    String listen;

    @Option(names = "--check", description = "Only read the settings, and say whether they are valid.")
    boolean check;

    @Option(
            names = "--wait-if-refused",
            description =
                    "If the start is refused, say why and wait to be stopped, instead of exiting. For a supervisor"
                            + " that restarts the server whatever its exit code, as Docker does.")
    boolean waitIfRefused;

    @Override
    protected int run() {
        try {
            return serve();
        } catch (LedgerException refusal) {
            // A bucket that is out of reach may be back by the next start.
            if (refusal.code() == Code.LOG_UNREACHABLE) {
                console().error(refusal);
                return ExitCode.START_AGAIN;
            }
            if (!waitIfRefused || check) {
                throw refusal;
            }
            console().error(refusal);
            console().note("Nothing is being served. Mend the cause, and then restart the server.");
            Foreground.idle();
            return ExitCode.of(refusal.code());
        }
    }

    private int serve() {
        Settings settings = Overrides.apply(options.load(context()), Settings.LISTEN, listen, "--listen", context());
        if (check) {
            settings.requireConsistent();
            console()
                    .line("The settings are valid. "
                            + (settings.changes().isEmpty()
                                    ? "All have their defaults."
                                    : "These differ from their defaults:"));
            settings.changes().forEach(line -> console().line("  " + line));
            settings.log().warnings().forEach(console()::warn);
            return ExitCode.OK;
        }
        Logging.configure(settings);
        settings.log().warnings().forEach(LOG::warn);
        try {
            // A device may come up after the server does. A supervisor would take a refusal as final, or else restart
            // the server until a wrong PIN had locked the token.
            LogIdentity.keysOf(new DataDirectory(settings.data()), settings.log())
                    .awaitDevices(reason -> LOG.warn("Waiting for a key before starting: {}", reason));
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return ExitCode.UNDECIDED;
        }
        Server server = Server.start(settings, context().clock());
        Foreground.run(() -> announce(server, settings), server::close);
        return ExitCode.OK;
    }

    private void announce(Server server, Settings settings) {
        Address address = settings.get(Settings.LISTEN);
        boolean proxied = settings.get(Settings.PUBLIC_URL)
                .filter(url -> url.getScheme().equals("https"))
                .isPresent();
        if (!address.isLoopback() && settings.get(Settings.TLS_KEY).isEmpty() && !proxied) {
            LOG.warn(
                    "{} is served without TLS, so tokens would cross the network in the clear; set tls.certificate and"
                            + " tls.key, or put a TLS proxy in front and set public_url",
                    address);
        }
        if (settings.get(Settings.READS) == Settings.Reads.TOKEN) {
            warnOfPrivateLog(settings);
        }
        if (address.isWildcard() && settings.get(Settings.PUBLIC_URL).isEmpty()) {
            LOG.warn(
                    "the policy gives clients the URL {}, which works only on this machine; set public_url",
                    server.url());
        }
        console()
                .line((server.ledger().isNew() ? "Created the log " : "Opened the log ")
                        + server.ledger().origin()
                        + " in " + settings.data().toAbsolutePath().normalize() + " ("
                        + Console.count(server.ledger().view().size(), "entry", "entries") + ")");
        settings.cluster().ifPresent(cluster -> console().line("A node of the cluster in " + cluster.bucket()));
        if (server.witness().logCount() > 0) {
            console()
                    .line("Witnessing " + Console.count(server.witness().logCount(), "log", "logs") + " at "
                            + server.url() + "/witness");
        }
        settings.get(Settings.METRICS_LISTEN)
                .ifPresent(
                        separate -> console().line("Metrics at " + server.http().metricsUrl()));
        console().line("Listening on " + server.http().localUrl());
        console().line("To use this log, run:");
        Path token = server.tokens().operatorFile().toAbsolutePath().normalize();
        console()
                .line("  ledger init --log " + Console.shellWord(server.url())
                        + (Files.exists(token) ? " --token-file " + Console.shellWord(token) : ""));
    }

    private static void warnOfPrivateLog(Settings settings) {
        settings.get(Settings.METRICS_LISTEN)
                .filter(metrics -> !metrics.isLoopback())
                .ifPresent(metrics -> LOG.warn(
                        "the log is private, so the scraper's token travels to {} in plain HTTP; keep that address on a network that you trust",
                        metrics));
        if (!settings.get(Settings.WITNESS_FOR).isEmpty()) {
            LOG.warn(
                    "the log is private, so the logs in witness_for must send a token, which tlog-witness has no place for; witness them from a server with reads: open");
        }
    }
}
