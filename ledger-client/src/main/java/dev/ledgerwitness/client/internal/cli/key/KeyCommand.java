package dev.ledgerwitness.client.internal.cli.key;

import dev.ledgerwitness.client.internal.base.command.CommandGroup;
import picocli.CommandLine.Command;

/** {@code ledger key}. */
@Command(
        name = "key",
        description = "Make, import and show signing keys.",
        subcommands = {
            GenerateCommand.class,
            ListCommand.class,
            ShowCommand.class,
            ImportCommand.class,
            ClaimCommand.class
        },
        footer = "  ledger key generate --id ci-prod")
public final class KeyCommand extends CommandGroup {
    static final String ENCRYPT = "Ask for a passphrase, unless LEDGER_PASSPHRASE has one.";
    static final String REF = "An id in the store, a key file, env:NAME, pkcs11:URI or ssh-agent:FINGERPRINT.";
}
