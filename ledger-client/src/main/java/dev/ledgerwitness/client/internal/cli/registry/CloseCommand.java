package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.keys.lifecycle.KeyChange;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "close",
        description = {
            "Revoke all of an author's keys, and end it for good.",
            "This is the answer to a stolen master key, for an author with no recovery keys."
        },
        footer = {
            "  ledger registry close --author acme --reason compromised --after 2026-02-15 \\",
            "      --master-key 50001-master"
        })
final class CloseCommand extends LogOnlyCommand {
    @Mixin
    ReasonOptions why = new ReasonOptions();

    @Override
    KeyChange change() {
        return new KeyChange.Close(why.reason, why.cutoff(this, context().clock(), false));
    }
}
