package dev.ledgerwitness.client.internal.cli.log;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.base.command.JsonCommand;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.ReplicaView;
import dev.ledgerwitness.proofs.internal.Timestamps;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code ledger sync}. */
@Command(
        name = "sync",
        description = {
            "Bring the local replica of the key registry up to date.",
            "verify does this itself, unless it is --offline."
        },
        footer = "  ledger sync")
public final class SyncCommand extends JsonCommand {
    @Option(names = "--log", paramLabel = "URL|DIR", description = "Read from this mirror instead of the policy's URL.")
    @Nullable
    String mirror;

    @Option(
            names = "--max-staleness",
            paramLabel = "TIME",
            description = "Exit with 3 if the signed time is older (default: 15m).")
    Duration maxStaleness = LogClient.DEFAULT_MAX_STALENESS;

    @Option(names = "--clear-alarm", description = "Trust the log again after it was proven to misbehave.")
    boolean clearAlarm;

    @Override
    protected int run() {
        ConfiguredLog home = ConfiguredLog.of(context());
        try (LogClient log = home.open(home.requirePolicy(), Optional.ofNullable(mirror))) {
            log.requireSaved();
            if (clearAlarm) {
                log.clearAlarm();
            }
            int added = log.sync();
            log.keyChange().ifPresent(console()::warn);
            return log.read(view -> print(log.policy().origin(), view, added));
        }
    }

    private int print(String origin, ReplicaView view, int added) {
        String freshness = view.requireFresh(maxStaleness);
        if (json) {
            console()
                    .json(new JsonObject()
                            .put("origin", origin)
                            .put("size", view.size())
                            .put("new_key_entries", added)
                            .putText("signed_time", view.signedTime(), Timestamps::format));
        } else {
            console()
                    .line("Synced with " + origin + ": " + Console.count(view.size(), "entry", "entries") + ", "
                            + Console.count(added, "new key entry", "new key entries") + "; " + freshness + ".");
        }
        return ExitCode.OK;
    }
}
