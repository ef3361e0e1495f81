package dev.ledgerwitness.client.internal.cli.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.files.DurableFiles;
import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.cli.log.ConfiguredLog;
import dev.ledgerwitness.client.internal.cli.log.PolicyOption;
import dev.ledgerwitness.client.internal.log.monitor.Event;
import dev.ledgerwitness.client.internal.log.monitor.Monitor;
import dev.ledgerwitness.client.internal.log.monitor.MonitorMetrics;
import dev.ledgerwitness.client.internal.log.monitor.MonitorSettings;
import dev.ledgerwitness.client.internal.log.monitor.MonitorStatus;
import dev.ledgerwitness.client.internal.log.monitor.Webhook;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.note.Policy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ledger monitor}. */
@Command(
        name = "monitor",
        description = {
            "Audit every entry of the log, and report what it must not have done.",
            "It resumes where it stopped. With --once it exits 0 if all is well, 1 if the log is proven to have"
                    + " misbehaved, now or in an earlier run, and 3 if it could not tell."
        },
        footer = "  ledger monitor --watch acme --events events.jsonl")
public final class MonitorCommand extends JsonCommand {
    @Option(names = "--once", description = "Catch up with the log, and exit.")
    boolean once;

    @Option(
            names = "--watch",
            arity = "1..*",
            split = ",",
            paramLabel = "AUTHOR|KEY",
            description = "Report the key changes and anchors of these authors (id or name) or keys (fingerprint).")
    List<String> watched = new ArrayList<>();

    @Option(names = "--mirror", paramLabel = "DIR", description = "Keep a verified copy that any web server can serve.")
    Optional<Path> mirror = Optional.empty();

    @Option(names = "--tree-only", description = "Check only the tree, as of any tlog-tiles log.")
    boolean treeOnly;

    @Option(names = "--log", paramLabel = "URL|DIR", description = "Read from here, not from the policy's URL.")
    Optional<String> log = Optional.empty();

    @Mixin
    PolicyOption policyOption = new PolicyOption();

    @Option(
            names = "--token-file",
            paramLabel = "FILE",
            description = "Read with this token (default: LEDGER_TOKEN or the saved one, if it is for that URL).")
    Optional<Path> tokenFile = Optional.empty();

    @Option(
            names = "--state",
            paramLabel = "DIR",
            description = "Keep progress and evidence here (default: under monitors/ in LEDGER_HOME).")
    Optional<Path> state = Optional.empty();

    @Option(names = "--events", paramLabel = "FILE", description = "Append each event to this file, as a JSON line.")
    Optional<Path> eventFile = Optional.empty();

    @Option(
            names = "--webhook",
            paramLabel = "URL",
            description = "POST each event here until it is taken (default: LEDGER_WEBHOOK).")
    Optional<String> webhook = Optional.empty();

    @Option(names = "--metrics", paramLabel = "[HOST:]PORT", description = "Serve Prometheus metrics at /metrics.")
    Optional<String> metricsAddress = Optional.empty();

    @Option(names = "--metrics-file", paramLabel = "FILE", description = "Write the metrics here after each pass.")
    Optional<Path> metricsFile = Optional.empty();

    @Option(names = "--interval", paramLabel = "TIME", description = "The pause between passes (default: 10s).")
    Duration interval = Duration.ofSeconds(10);

    @Option(
            names = "--max-staleness",
            paramLabel = "TIME",
            description = "Report a signed time, or an outage, that is older than this (default: 15m).")
    Duration maxStaleness = MonitorSettings.DEFAULT_MAX_STALENESS;

    @Override
    protected int run() {
        if (interval.isZero()) {
            throw usage("--interval must be above zero, such as 10s");
        }
        MonitorSettings settings = settings();
        if (!treeOnly && !MonitorSettings.listsOwnWitness(settings.policy())) {
            console()
                    .warn("the policy does not list the log's own witness, so entries' times are not compared with"
                            + " checkpoints; if this is not a Ledger Witness log, add --tree-only");
        }
        // A file that cannot be written is found now, and not at the first alert.
        eventFile.ifPresent(file -> EventFile.append(file, List.of()));
        String evidenceOptions = policyOption.asTyped() + (treeOnly ? " --tree-only" : "");
        MonitorPrinter printer = new MonitorPrinter(console(), context().clock(), json, evidenceOptions);
        try (MonitorMetrics metrics = new MonitorMetrics();
                Monitor monitor = Monitor.open(settings, new Sinks(printer, metrics))) {
            metrics.update(monitor.status());
            metricsAddress.ifPresent(address -> console().note("Metrics are at " + metrics.serve(address)));
            MonitorStatus status = pass(monitor, printer, metrics);
            printer.summary(status, treeOnly);
            if (!once) {
                console().note("Following the log every " + Durations.format(interval) + "; press Ctrl-C to stop.");
                while (pause()) {
                    status = pass(monitor, printer, metrics);
                }
            }
            return status.misbehaved() ? ExitCode.REJECTED : status.undecided() ? ExitCode.UNDECIDED : ExitCode.OK;
        }
    }

    private MonitorSettings settings() {
        ConfiguredLog home = policyOption.in(context());
        Policy policy = home.requirePolicy();
        String source = log.map(this::urlOrFolder).orElseGet(() -> MonitorSettings.sourceIn(policy));
        String name = MonitorSettings.originHash(policy).substring(0, 16) + (treeOnly ? "-tree" : "");
        return new MonitorSettings(
                policy,
                source,
                tokenFile.map(home::readToken).or(() -> home.tokenFor(source, LogClient.urlIn(policy))),
                state.orElseGet(() -> context().home().resolve("monitors").resolve(name)),
                watched,
                mirror,
                webhook.or(() -> context().env("LEDGER_WEBHOOK")).map(Webhook::parseUrl),
                maxStaleness,
                treeOnly,
                Http.forCommand(context().environment()),
                context().clock());
    }

    private String urlOrFolder(String typed) {
        if (typed.contains("://")) {
            return typed;
        }
        if (!Files.isDirectory(context().path(typed))) {
            throw usage(
                    "--log " + Text.quote(typed) + " is neither a folder nor a URL such as https://log.example.com");
        }
        return context().path(typed).toString();
    }

    private MonitorStatus pass(Monitor monitor, MonitorPrinter printer, MonitorMetrics metrics) {
        MonitorStatus status = monitor.pass(once);
        printer.conditions(status);
        metrics.passed(status, context().clock().instant());
        metricsFile.ifPresent(file -> DurableFiles.replace(file, metrics.text().getBytes(UTF_8)));
        return status;
    }

    /** False once this thread is asked to stop. */
    private boolean pause() {
        try {
            Thread.sleep(interval.toMillis());
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }

    private final class Sinks implements Monitor.Listener {
        private final MonitorPrinter printer;
        private final MonitorMetrics metrics;

        Sinks(MonitorPrinter printer, MonitorMetrics metrics) {
            this.printer = printer;
            this.metrics = metrics;
        }

        @Override
        public void events(List<Event> events) {
            events.forEach(printer::event);
            console().requireWritten();
            eventFile.ifPresent(file -> EventFile.append(file, events));
            events.forEach(metrics::count);
        }

        @Override
        public void progress(long audited, long size) {
            printer.progress(audited, size);
            metrics.progress(audited, size);
        }

        @Override
        public void upgrading(String progress) {
            console().note(progress);
        }
    }
}
