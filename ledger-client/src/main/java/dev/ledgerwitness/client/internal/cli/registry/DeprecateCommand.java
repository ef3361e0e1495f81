package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import java.time.Duration;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "deprecate",
        description = "Let an active key sign only until its grace ends.",
        footer = "  ledger registry deprecate --author acme --epoch 0 --grace 30d --master-key 50001-master")
final class DeprecateCommand extends LogOnlyCommand {
    @Option(names = "--epoch", required = true, paramLabel = "N", order = 1, description = "An active epoch.")
    int epoch;

    @Option(
            names = "--grace",
            paramLabel = "90d",
            order = 20,
            description = "How long the key may still sign. Default: 90d.")
    Duration grace = KeyChange.DEFAULT_GRACE;

    @Mixin
    SequenceOption sequenceOption = sequence;

    @Override
    KeyChange change() {
        return new KeyChange.Deprecate(epoch, GraceOptions.checked(grace));
    }
}
