package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "recovery",
        description = {
            "Name the keys that can replace a lost or stolen master key.",
            "They take effect at once within an hour of the pin. Later they wait for seven days, and the log asks for a token with the scope recovery."
        },
        footer = {
            "  ledger registry recovery --author acme --master-key 50001-master \\",
            "      --recovery-key ann.pub --recovery-key bob.pub --recovery-key cy.pub"
        })
final class RecoveryCommand extends LogOnlyCommand {
    @Mixin
    RecoveryKeyOptions recovery = new RecoveryKeyOptions();

    @Mixin
    SequenceOption sequenceOption = sequence;

    @Override
    KeyChange change() {
        return new KeyChange.NameRecoveryKeys(
                recovery.resolve(keys()).orElseThrow(() -> usage("give each recovery key with --recovery-key")));
    }
}
