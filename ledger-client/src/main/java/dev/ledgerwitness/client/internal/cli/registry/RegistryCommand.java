package dev.ledgerwitness.client.internal.cli.registry;

import dev.ledgerwitness.client.internal.base.command.CommandGroup;
import picocli.CommandLine.Command;

/** {@code ledger registry}. */
@Command(
        name = "registry",
        description = "Pin authors and change their keys, in the log or in a trusted JSON file.",
        subcommands = {
            PinCommand.class,
            RotateCommand.class,
            DelegateCommand.class,
            RevokeCommand.class,
            DeprecateCommand.class,
            ReactivateCommand.class,
            CloseCommand.class,
            RecoveryCommand.class,
            SucceedCommand.class,
            ApproveCommand.class,
            ShowCommand.class,
            ResolveCommand.class,
            ExportCommand.class,
            PublishCommand.class,
            SubmitCommand.class
        },
        footer = {"  ledger registry pin --author 50001 --name acme --key ci", "  ledger registry show --author acme"})
public final class RegistryCommand extends CommandGroup {}
