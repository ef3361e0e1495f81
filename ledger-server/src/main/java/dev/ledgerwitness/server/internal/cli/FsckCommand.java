package dev.ledgerwitness.server.internal.cli;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.merkle.HashSource;
import dev.ledgerwitness.server.internal.cluster.Cluster;
import dev.ledgerwitness.server.internal.cluster.JournalAudit;
import dev.ledgerwitness.server.internal.config.Settings;
import dev.ledgerwitness.server.internal.data.DataDirectory;
import dev.ledgerwitness.server.internal.data.Membership;
import dev.ledgerwitness.server.internal.repair.Fsck;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code ledger-server fsck}. */
@Command(
        name = "fsck",
        description =
                "Recompute the tree, the indexes and the authors from the entries, and check a cluster's journal against them. The log may be running.",
        footer = "  ledger-server fsck --data /var/lib/ledger")
public final class FsckCommand extends JsonCommand {
    @Mixin
    SettingsOptions options;

    @Override
    protected int run() {
        Settings settings = options.load(context());
        List<Long> records = new ArrayList<>();
        Fsck.Report report = Fsck.run(
                settings.data(),
                new ProgressPrinter(console(), "Checked"),
                (tree, size) -> checkJournal(settings, tree, size).ifPresent(records::add));
        report.warnings().forEach(console()::warn);
        if (json) {
            console()
                    .json(CommandOutput.json(report.origin(), report.tree())
                            .put("authors", report.authors())
                            .putJson("journal_records", records.stream().findFirst(), Json::of));
        } else {
            console()
                    .line("The log " + report.origin() + " is sound: "
                            + CommandOutput.entries(report.tree().size()) + ", "
                            + Console.count(report.authors(), "author", "authors") + ", root "
                            + report.tree().root().base64());
            records.forEach(count ->
                    console().line("The journal agrees with it: " + Console.count(count, "record", "records")));
        }
        return ExitCode.OK;
    }

    /** Returns how many records it checked. */
    private Optional<Long> checkJournal(Settings settings, HashSource tree, long size) {
        if (settings.cluster().isEmpty()) {
            Membership.of(new DataDirectory(settings.data()))
                    .ifPresent(any ->
                            console().warn("the cluster's journal was not checked; give its settings with --config"));
            return Optional.empty();
        }
        try (Cluster cluster = Cluster.connect(settings, context().clock())) {
            return Optional.of(
                    JournalAudit.run(cluster, tree, size, new ProgressPrinter(console(), "Checked", "records")));
        }
    }
}
