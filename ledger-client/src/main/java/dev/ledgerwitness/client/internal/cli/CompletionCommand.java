package dev.ledgerwitness.client.internal.cli;

import dev.ledgerwitness.client.internal.base.command.Cli;
import dev.ledgerwitness.client.internal.base.command.CliCommand;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(
        name = "completion",
        description = "Print a completion script for bash or zsh.",
        footer = "  source <(ledger completion)")
final class CompletionCommand extends CliCommand {
    @Override
    protected int run() {
        console().document(AutoComplete.bash("ledger", Cli.build(context(), Main.class, Main.COMMANDS)));
        return ExitCode.OK;
    }
}
