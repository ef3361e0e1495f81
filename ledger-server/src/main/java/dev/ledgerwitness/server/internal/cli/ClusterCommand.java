package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.CommandGroup;
import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.files.InputFiles;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.server.internal.bucket.BucketAddress;
import dev.ledgerwitness.server.internal.cluster.Cluster;
import dev.ledgerwitness.server.internal.cluster.ClusterInit;
import dev.ledgerwitness.server.internal.cluster.ClusterLeave;
import dev.ledgerwitness.server.internal.cluster.ClusterStatus;
import dev.ledgerwitness.server.internal.config.ClusterSettings;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.KeyLocation;
import java.net.URI;
import java.time.Duration;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code ledger-server cluster}. */
@Command(
        name = "cluster",
        description = "Move a log into a bucket that several nodes share, see how it stands, or move it out.",
        subcommands = {ClusterCommand.Init.class, ClusterCommand.Status.class, ClusterCommand.Leave.class},
        footer = "  ledger-server cluster status --config /etc/ledger-server/ledger-server.yaml")
final class ClusterCommand extends CommandGroup {
    /** A command on the bucket that the settings name. */
    abstract static class OnCluster extends JsonCommand {
        @Mixin
        SettingsOptions options;

        abstract void run(Cluster cluster, Settings settings, ClusterSettings clusterSettings);

        @Override
        protected final int run() {
            Settings settings = options.load(context());
            try (Cluster cluster = Cluster.connect(settings, context().clock())) {
                run(cluster, settings, settings.cluster().orElseThrow());
            }
            return ExitCode.OK;
        }
    }

    @Command(
            name = "init",
            description = {
                "Move a stopped log into an empty prefix of the bucket, or make a new log there.",
                "It writes the cluster's secret if that file is missing, and can be run again after a crash."
            },
            footer = "  ledger-server cluster init --config /etc/ledger-server/ledger-server.yaml")
    static final class Init extends OnCluster {
        @Override
        void run(Cluster cluster, Settings settings, ClusterSettings clusterSettings) {
            ClusterInit.Report report = ClusterInit.run(cluster, new ProgressPrinter(console(), "Sent"));
            String origin = report.signers().origin();
            BucketAddress bucket = clusterSettings.bucket();
            if (json) {
                console()
                        .json(CommandOutput.json(report.signers())
                                .put("bucket", bucket.toString())
                                .put("size", report.tree().size())
                                .put("root", report.tree().root().base64()));
                return;
            }
            String entries = CommandOutput.entries(report.tree().size());
            if (!report.changed()) {
                console()
                        .line("The log " + origin + " is in " + bucket + " already (" + entries
                                + "); nothing was changed.");
                return;
            }
            if (report.isNewLog()) {
                console().line("Created the log " + origin + " in " + bucket);
                CommandOutput.keys(console(), report.signers());
            } else {
                console().line("Moved the log " + origin + " into " + bucket + " (" + entries + ")");
            }
            String secret = InputFiles.show(clusterSettings.secretFile());
            if (report.isNewSecret()) {
                console().line("Wrote the cluster's secret to " + secret);
            }
            String keys = settings.get(Settings.LOG_KEYS).isEmpty()
                    ? "the *.key files in " + InputFiles.show(new DataDirectory(settings.data()).keys())
                    : "the files of keys.log and keys.witness";
            if (settings.log().logKeys().stream().anyMatch(KeyLocation.InDevice.class::isInstance)) {
                console()
                        .line("Copy " + secret
                                + " to a safe place, and to each other node. Each must reach the same keys, and"
                                + " a key in a device is backed up only by that device's own means.");
            } else {
                console().line("Copy " + secret + " and " + keys + " to a safe place, and to each other node.");
            }
            console()
                    .line(
                            "Then run `ledger-server serve` on every node. The others start with empty data directories.");
            if (settings.get(Settings.READS) == Settings.Reads.TOKEN) {
                console()
                        .warn("this log is private, and " + bucket
                                + "/public holds all of it; let only the nodes read the bucket");
            }
        }
    }

    @Command(
            name = "status",
            description =
                    "Show the writer, its heartbeat's age, and the sizes of the journal and of the public mirror.",
            footer = "  ledger-server cluster status --json")
    static final class Status extends OnCluster {
        @Override
        void run(Cluster cluster, Settings settings, ClusterSettings clusterSettings) {
            ClusterStatus status = ClusterStatus.of(cluster);
            Optional<String> writer = status.writer().map(URI::toString);
            if (json) {
                console()
                        .json(new JsonObject()
                                .put("origin", status.origin())
                                .put("bucket", status.bucket())
                                .put("writer", writer.map(Json::of).orElse(Json.Literal.NULL))
                                .put(
                                        "heartbeat_age_seconds",
                                        orNull(status.heartbeatAge().map(Duration::toSeconds)))
                                .put("journal_records", status.records())
                                .put("journal_size", status.tree().size())
                                .put("published_size", orNull(status.published()))
                                .put("sealed", status.sealed()));
                return;
            }
            console().line("Log:        " + status.origin() + " in " + status.bucket());
            console()
                    .line("Writer:     "
                            + writer.orElse(status.sealed() ? "none; the log has left the bucket" : "none"));
            console()
                    .line("Heartbeat:  "
                            + status.heartbeatAge()
                                    .map(age -> age.toSeconds() + " s old")
                                    .orElse("none yet"));
            console()
                    .line("Journal:    " + CommandOutput.entries(status.tree().size()) + ", "
                            + Console.count(status.records(), "record", "records"));
            console()
                    .line("Published:  "
                            + status.published().map(CommandOutput::entries).orElse("no checkpoint yet"));
        }

        private static Json orNull(Optional<Long> number) {
            return number.map(Json::of).orElse(Json.Literal.NULL);
        }
    }

    @Command(
            name = "leave",
            description = {
                "Seal the journal, and turn this stopped node's data directory back into a single log.",
                "Every other node stops taking entries for good. It can be run again after a crash."
            },
            footer = "  ledger-server cluster leave --config /etc/ledger-server/ledger-server.yaml")
    static final class Leave extends OnCluster {
        @Override
        void run(Cluster cluster, Settings settings, ClusterSettings clusterSettings) {
            ClusterLeave.Report report = ClusterLeave.run(cluster);
            if (json) {
                console().json(CommandOutput.json(report.origin(), report.tree()));
            } else {
                console()
                        .line("The log " + report.origin() + " has left " + clusterSettings.bucket()
                                + ", and is now in " + InputFiles.show(settings.data()) + " alone ("
                                + CommandOutput.entries(report.tree().size()) + ").");
                console().line("Retire the other nodes, remove the cluster settings, and run `ledger-server serve`.");
            }
        }
    }
}
