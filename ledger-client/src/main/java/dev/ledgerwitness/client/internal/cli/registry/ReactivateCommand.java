package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "reactivate",
        description = "Make a deprecated key active again. A revoked one never comes back.",
        footer = "  ledger registry reactivate --author acme --epoch 0 --master-key 50001-master")
final class ReactivateCommand extends LogOnlyCommand {
    @Option(
            names = "--epoch",
            required = true,
            paramLabel = "N",
            order = 1,
            description = "A deprecated epoch, even one past its grace.")
    int epoch;

    @Mixin
    SequenceOption sequenceOption = sequence;

    @Override
    KeyChange change() {
        return new KeyChange.Reactivate(epoch);
    }
}
