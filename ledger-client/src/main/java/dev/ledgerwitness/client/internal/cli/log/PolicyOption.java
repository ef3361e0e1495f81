package dev.ledgerwitness.client.internal.cli.log;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.command.Console;
import java.nio.file.Path;
import java.util.Optional;
import picocli.CommandLine.Option;

/** {@code --policy}, which every command that uses a log has. */
public final class PolicyOption {
    @Option(
            names = "--policy",
            paramLabel = "FILE",
            order = 899,
            description = "Trust this policy, not the configured one.")
    Optional<Path> file = Optional.empty();

    public ConfiguredLog in(CommandContext context) {
        return new ConfiguredLog(context, file);
    }

    /** The option as it was given, with a space before it, for a command that a message suggests. */
    public String asTyped() {
        return file.map(given -> " --policy " + Console.shellWord(given)).orElse("");
    }
}
