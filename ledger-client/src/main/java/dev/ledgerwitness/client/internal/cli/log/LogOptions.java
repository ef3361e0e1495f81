package dev.ledgerwitness.client.internal.cli.log;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.log.replica.LogClient;
import dev.ledgerwitness.client.internal.log.replica.RefreshMode;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.note.Policy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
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
    Optional<Duration> maxStaleness = Optional.empty();

    @Option(
            names = "--log",
            paramLabel = "URL|DIR",
            order = 902,
            description = "Read from this mirror instead of the policy's URL.")
    @Nullable
    String mirror;

    @Option(
            names = "--replica",
            paramLabel = "FILE",
            order = 903,
            description = "Read from this file of ledger sync --export, and make no request.")
    Optional<Path> export = Optional.empty();

    @Mixin
    PolicyOption policyOption = new PolicyOption();

    /** The configured log, if there is one. The caller closes it. */
    public Optional<LogClient> open(CommandContext context) {
        ConfiguredLog home = policyOption.in(context);
        if (export.isPresent()) {
            if (mirror != null) {
                throw new LedgerException(Code.BAD_USAGE, "--replica does not go with --log");
            }
            return Optional.of(home.openExport(home.requirePolicy(), export.get()));
        }
        Optional<Policy> policy = mirror == null ? home.policy() : Optional.of(home.requirePolicy());
        return policy.map(trusted -> home.open(trusted, Optional.ofNullable(mirror)));
    }

    /** The policy, for {@code option}, which reads no log. */
    public Policy policyAlone(CommandContext context, String option) {
        Optional<String> unmet = export.map(file -> "--replica")
                .or(() -> Optional.ofNullable(mirror).map(place -> "--log"))
                .or(() -> maxStaleness.map(limit -> "--max-staleness"));
        if (unmet.isPresent()) {
            throw new LedgerException(Code.BAD_USAGE, option + " does not go with " + unmet.get());
        }
        return policyOption.in(context).requirePolicy();
    }

    /** An export is read even when offline. */
    public RefreshMode refresh() {
        return offline && export.isEmpty() ? RefreshMode.NEVER : RefreshMode.ALWAYS;
    }

    public Duration maxStaleness() {
        return maxStaleness.orElse(LogClient.DEFAULT_MAX_STALENESS);
    }
}
