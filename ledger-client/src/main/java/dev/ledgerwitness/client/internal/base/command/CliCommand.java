package dev.ledgerwitness.client.internal.base.command;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** A command: it parses options, calls the library and prints. A {@link LedgerException} becomes its exit code. */
@Command(
        sortOptions = false,
        sortSynopsis = false,
        abbreviateSynopsis = true,
        descriptionHeading = "%n",
        parameterListHeading = "%n",
        optionListHeading = "%nOptions:%n",
        commandListHeading = "%nCommands:%n",
        footerHeading = "%nExample:%n")
public abstract class CliCommand implements Callable<Integer> {
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            order = 1000,
            description = "Show this help.")
    boolean help;

    private @Nullable CommandContext context;

    final void attach(CommandContext surroundings) {
        this.context = surroundings;
    }

    protected final CommandContext context() {
        return Objects.requireNonNull(context);
    }

    protected final Console console() {
        return context().console();
    }

    /** Returns an {@link ExitCode}. */
    protected abstract int run();

    @Override
    public final Integer call() {
        return run();
    }

    public static LedgerException usage(String message) {
        return new LedgerException(Code.BAD_USAGE, message);
    }
}
