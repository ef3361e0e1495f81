package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.keys.lifecycle.Cutoff;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.internal.Text;
import java.time.Clock;
import java.util.Optional;
import picocli.CommandLine.Option;

/** Why keys end, and how far back that reaches. */
final class ReasonOptions {
    @Option(
            names = "--reason",
            required = true,
            paramLabel = "REASON",
            order = 2,
            description = "compromised, superseded, retired or unspecified.")
    Reason reason = Reason.UNSPECIFIED;

    @Option(
            names = "--after",
            paramLabel = "WHEN",
            order = 21,
            description = "Also reject what was anchored from then on: a date, an ISO 8601 time, or now.")
    Optional<String> after = Optional.empty();

    @Option(
            names = "--in-advance",
            order = 55,
            description = "With --statement-out: sign it now for a leak yet to come, with no --after.")
    boolean inAdvance;

    /** {@code otherCutoff} says that a version already limits the key. */
    Optional<Cutoff> cutoff(ChangeCommand command, Clock clock, boolean otherCutoff) {
        command.notInFile("--after", after.isPresent());
        if (inAdvance && (command.statementOut.isEmpty() || after.isPresent())) {
            throw new LedgerException(Code.BAD_USAGE, "--in-advance goes with --statement-out, and not with --after");
        }
        if (reason == Reason.COMPROMISED && after.isEmpty() && !otherCutoff && !inAdvance) {
            throw new LedgerException(
                    Code.BAD_USAGE,
                    "--reason compromised needs --after, since the packs that a thief has anchored stand until it is"
                            + " given: the earliest time that the key may have leaked, or now"
                            + (command.statementOut.isPresent()
                                    ? ". For a statement to keep in a safe, give --in-advance"
                                    : ""));
        }
        return after.map(text -> parseCutoff(text, clock));
    }

    static Cutoff parseCutoff(String text, Clock clock) {
        try {
            return Text.trim(text).equalsIgnoreCase("now") ? Cutoff.NOW : Cutoff.at(Instants.parse(text, clock));
        } catch (FormatException e) {
            throw new LedgerException(Code.BAD_USAGE, "--after: " + e.getMessage(), e);
        }
    }
}
