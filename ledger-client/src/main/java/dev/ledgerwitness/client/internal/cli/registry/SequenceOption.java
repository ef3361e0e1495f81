package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.util.Optional;
import picocli.CommandLine.Option;

/** For the statements that count. */
final class SequenceOption {
    @Option(
            names = "--sequence",
            paramLabel = "N",
            order = 54,
            description = "With --statement-out: the author's next sequence number, which ledger registry show gives.")
    Optional<Integer> number = Optional.empty();

    Optional<Integer> value() {
        if (number.filter(given -> given < 1).isPresent()) {
            throw new LedgerException(Code.BAD_USAGE, "--sequence counts from 1");
        }
        return number;
    }
}
