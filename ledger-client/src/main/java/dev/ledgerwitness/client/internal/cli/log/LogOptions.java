package dev.ledgerwitness.client.internal.cli.log;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.proofs.note.Policy;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of a command that verifies against the replica. */
public final class LogOptions {
    @Option(names = "--offline", order = 900, description = "Use the replica as it is, and make no request.")
    boolean offline;

    @Option(
            names = "--max-staleness",
            paramLabel = "TIME",
            order = 901,
            description = "How old the replica's signed time may be (default: 15m).")
    Duration maxStaleness = LogClient.DEFAULT_MAX_STALENESS;

    @Option(
            names = "--log",
            paramLabel = "URL|DIR",
            order = 902,
            description = "Read from this mirror instead of the policy's URL.")
    @Nullable
    String mirror;

    /** The configured log, if there is one. The caller closes it. */
    public Optional<LogClient> open(CommandContext context) {
        ConfiguredLog home = ConfiguredLog.of(context);
        Optional<Policy> policy = mirror == null ? home.policy() : Optional.of(home.requirePolicy());
        return policy.map(trusted -> home.open(trusted, Optional.ofNullable(mirror)));
    }

    public RefreshMode refresh() {
        return offline ? RefreshMode.NEVER : RefreshMode.ALWAYS;
    }

    public Duration maxStaleness() {
        return maxStaleness;
    }
}
