package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Statement;
import java.time.Duration;
import java.util.Optional;
import picocli.CommandLine.Option;

/** What becomes of the epoch that a rotation leaves. */
final class GraceOptions {
    @Option(
            names = "--grace",
            paramLabel = "90d",
            order = 21,
            description = "How long the old key may still sign. Default: 90d.")
    Optional<Duration> grace = Optional.empty();

    @Option(names = "--keep-active", order = 22, description = "Leave the old key active, with no end.")
    boolean keepActive;

    Optional<Duration> value() {
        if (keepActive && grace.isPresent()) {
            throw new LedgerException(Code.BAD_USAGE, "give either --grace or --keep-active, not both");
        }
        return keepActive ? Optional.empty() : Optional.of(checked(grace.orElse(KeyChange.DEFAULT_GRACE)));
    }

    static Duration checked(Duration grace) {
        if (grace.compareTo(Statement.MAX_GRACE) > 0 || grace.toNanosPart() != 0) {
            throw new LedgerException(
                    Code.BAD_USAGE, "--grace takes whole seconds, up to " + Durations.format(Statement.MAX_GRACE));
        }
        return grace;
    }
}
