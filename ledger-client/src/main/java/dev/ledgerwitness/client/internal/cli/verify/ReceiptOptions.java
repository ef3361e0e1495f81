package dev.ledgerwitness.client.internal.cli.verify;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.cli.log.LogOptions;
import dev.ledgerwitness.proofs.note.Policy;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The option of {@code verify} for someone who has a policy, and neither a replica nor a network. */
final class ReceiptOptions {
    private static final String NAME = "--receipt-only";

    @Option(
            names = NAME,
            order = 904,
            description =
                    "Only prove when the pack was logged. Revocations are not checked, and the tier is not raised.")
    boolean receiptOnly;

    /** The policy to hold proof files to, if the option was given. */
    Optional<Policy> policy(LogOptions log, CommandContext context) {
        return receiptOnly ? Optional.of(log.policyAlone(context, NAME)) : Optional.empty();
    }
}
