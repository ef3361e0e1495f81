package dev.ledgerwitness.client.internal.cli.log;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import dev.ledgerwitness.proofs.note.Policy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ledger sync}. */
@Command(
        name = "sync",
        description = {
            "Bring the local replica of the key registry up to date.",
            "verify does this itself, unless it is --offline."
        },
        footer = {
            "  ledger sync",
            "  ledger sync --export ledger.export",
            "  ledger sync --from ledger.export --max-staleness 2d"
        })
public final class SyncCommand extends JsonCommand {
    @Option(names = "--log", paramLabel = "URL|DIR", description = "Read from this mirror instead of the policy's URL.")
    @Nullable
    String mirror;

    @Option(names = "--from", paramLabel = "FILE", description = "Read from this export, and make no request.")
    Optional<Path> from = Optional.empty();

    @Option(
            names = "--export",
            paramLabel = "FILE",
            description = "Then write all that a replica needs to this file, for a machine with no network.")
    Optional<Path> export = Optional.empty();

    @Option(
            names = "--max-staleness",
            paramLabel = "TIME",
            description = "Exit with 3 if the signed time is older (default: 15m).")
    Duration maxStaleness = LogClient.DEFAULT_MAX_STALENESS;

    @Option(names = "--clear-alarm", description = "Trust the log again after it was proven to misbehave.")
    boolean clearAlarm;

    @Mixin
    PolicyOption policyOption = new PolicyOption();

    @Override
    protected int run() {
        if (from.isPresent() && (mirror != null || export.isPresent())) {
            throw usage("--from does not go with " + (mirror == null ? "--export; copy the file instead" : "--log"));
        }
        ConfiguredLog home = policyOption.in(context());
        Policy policy = home.requirePolicy();
        try (LogClient log = from.isPresent()
                ? home.openExport(policy, from.get())
                : home.open(policy, Optional.ofNullable(mirror))) {
            if (export.isEmpty() || clearAlarm) {
                log.requireSaved();
            }
            if (clearAlarm) {
                log.clearAlarm();
            }
            int added = log.sync();
            log.keyChange().ifPresent(console()::warn);
            log.unsavedWarning().ifPresent(console()::warn);
            String freshness = log.read(this::requireFresh);
            export.ifPresent(log::export);
            return log.read(view -> print(policy.origin(), view, added, freshness));
        }
    }

    private String requireFresh(ReplicaView view) {
        try {
            return view.requireFresh(maxStaleness);
        } catch (LedgerException e) {
            throw from.isPresent() && e.code() == Code.REPLICA_STALE
                    ? new LedgerException(
                            e.code(),
                            "the export was taken in, but " + e.getMessage()
                                    + "; bring a newer export, or accept an older one with --max-staleness")
                    : e;
        }
    }

    private int print(String origin, ReplicaView view, int added, String freshness) {
        if (json) {
            console()
                    .json(new JsonObject()
                            .put("origin", origin)
                            .put("size", view.size())
                            .put("new_key_entries", added)
                            .putText("signed_time", view.signedTime(), Timestamps::format)
                            .putText("export_file", export, Path::toString));
            return ExitCode.OK;
        }
        String asOf = view.time()
                .filter(time -> from.isPresent())
                .map(time -> " as of " + Instants.show(time))
                .orElse("");
        console()
                .line("Synced with " + origin + asOf + ": " + Console.count(view.size(), "entry", "entries") + ", "
                        + Console.count(added, "new key entry", "new key entries") + "; " + freshness + ".");
        export.ifPresent(file -> console()
                .line("Exported to " + file + ". Read it with ledger verify --replica, or ledger sync --from."));
        return ExitCode.OK;
    }
}
