package dev.ledgerwitness.client.internal.base.command;

import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** A command that only holds others. On its own it lists them, as bad usage. */
public abstract class CommandGroup extends CliCommand {
    @Spec
    CommandSpec spec;

    @Override
    protected final int run() {
        spec.commandLine().usage(console().errWriter());
        return ExitCode.BAD_INPUT;
    }
}
