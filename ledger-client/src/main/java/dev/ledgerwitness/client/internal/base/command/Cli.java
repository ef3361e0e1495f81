package dev.ledgerwitness.client.internal.base.command;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.client.internal.base.text.Instants;
import dev.ledgerwitness.client.internal.base.text.Secrets;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.entry.AuthorId;
import dev.ledgerwitness.proofs.entry.Reason;
import dev.ledgerwitness.proofs.entry.Version;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.UsageMessageSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.TypeConversionException;

/**
 * Runs a command line. Options of the types {@link Path}, {@link Duration}, {@link Instant}, {@link Hash},
 * {@link AuthorId}, {@link Version} and {@link Reason} are read the same way in every command.
 */
public final class Cli {
    private final CommandContext context;

    private Cli(CommandContext context) {
        this.context = context;
    }

    /** Builds only the subcommand that is called, since reading every command's annotations is slow. */
    public static int run(
            CommandContext context,
            Class<? extends CliCommand> root,
            List<Class<? extends CliCommand>> commands,
            String... typed) {
        String[] args = Usage.withoutAliases(typed);
        List<Class<? extends CliCommand>> called = commands.stream()
                .filter(command -> args.length > 0 && isCalled(command, args[0]))
                .limit(1)
                .toList();
        // Left to the JVM, an error exits 1, which would pass for a rejection, or for proof against the log.
        try {
            return build(context, root, called.isEmpty() ? commands : called).execute(args);
        } catch (OutOfMemoryError e) {
            context.console().note("error: out of memory; allow more, as with LEDGER_JAVA_OPTS=-Xmx1g");
            return ExitCode.UNDECIDED;
        } catch (Error e) {
            return new Cli(context).crashed(e);
        }
    }

    /** The class's name goes first, since it is far quicker to read than its annotation. */
    private static boolean isCalled(Class<?> command, String name) {
        return command.getSimpleName().equalsIgnoreCase(name.replace("-", "") + "Command")
                && command.getAnnotation(Command.class).name().equals(name);
    }

    public static CommandLine build(
            CommandContext context, Class<? extends CliCommand> root, List<Class<? extends CliCommand>> commands) {
        Cli cli = new Cli(context);
        CommandLine line = new CommandLine(root, cli.new Factory());
        commands.forEach(line::addSubcommand);
        line.getHelpSectionMap().put(UsageMessageSpec.SECTION_KEY_SYNOPSIS, Usage::synopsis);
        return line.setHelpSectionMap(line.getHelpSectionMap())
                .registerConverter(Path.class, converter(context::path))
                .registerConverter(Duration.class, converter(Durations::parse))
                .registerConverter(Instant.class, converter(text -> Instants.parse(text, context.clock())))
                .registerConverter(Hash.class, converter(Hash::parse))
                .registerConverter(AuthorId.class, converter(Cli::authorNumber))
                .registerConverter(Version.class, converter(Cli::version))
                .registerConverter(Reason.class, converter(text -> Reason.parse(text.toLowerCase(Locale.ROOT))))
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setExpandAtFiles(false)
                .setUsageHelpWidth(100)
                .setUsageHelpLongOptionsMaxWidth(32)
                .setColorScheme(CommandLine.Help.defaultColorScheme(CommandLine.Help.Ansi.OFF))
                .setOut(context.console().outWriter())
                .setErr(context.console().errWriter())
                .setParameterExceptionHandler(cli::badUsage)
                .setExecutionExceptionHandler((failure, command, parsed) -> cli.failed(failure, command));
    }

    private static AuthorId authorNumber(String text) {
        if (text.matches("[A-Za-z].*")) {
            throw new TypeConversionException(
                    Text.quote(text) + " is a name, and this takes the author's number; ledger registry show gives it");
        }
        return AuthorId.parse(text);
    }

    private static Version version(String text) {
        if (!text.matches("(?s)[vV]\\d.*|\\d+[.+-].*")) {
            return Version.parse(text);
        }
        Matcher dotted = Pattern.compile("[vV]?(\\d{1,9})\\.(\\d{1,3})(?:\\.(\\d{1,3}))?")
                .matcher(text);
        String example = dotted.matches()
                ? Stream.of(dotted.group(1), dotted.group(2), Objects.requireNonNullElse(dotted.group(3), "0"))
                                .mapToLong(Long::parseLong)
                                .reduce(0, (high, low) -> high * 1000 + low)
                        + " for " + text
                : "1002003 for 1.2.3";
        throw new TypeConversionException(Text.quote(text) + " is not a whole number; use one that grows with each"
                + " release, such as a build number or " + example + ". A release's own name goes in sign's --id");
    }

    private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parser) {
        return text -> {
            try {
                return parser.apply(text);
            } catch (LedgerException e) {
                throw new TypeConversionException(e.getMessage());
            }
        };
    }

    private int badUsage(ParameterException failure, String[] args) {
        CommandLine command = failure.getCommandLine();
        String message = Usage.complaint(failure);
        int exit = report(
                new LedgerException(Code.BAD_USAGE, Secrets.redact(message)),
                command,
                List.of(args).contains("--json"));
        context.console().note("See " + command.getCommandSpec().qualifiedName() + " --help.");
        return exit;
    }

    private int failed(Exception failure, CommandLine command) {
        if (failure instanceof LedgerException expected) {
            return report(expected, command, command.getCommand() instanceof JsonCommand called && called.json);
        }
        return crashed(failure);
    }

    private int crashed(Throwable failure) {
        context.console().note("error: a fault in Ledger Witness itself stopped the command; please report it:");
        StringWriter trace = new StringWriter();
        failure.printStackTrace(new PrintWriter(trace));
        trace.toString().lines().forEach(line -> context.console().note(line.replace("\t", "    ")));
        return ExitCode.UNDECIDED;
    }

    private int report(LedgerException failure, CommandLine command, boolean json) {
        context.console().error(failure);
        if (json && command.getCommand() instanceof JsonCommand called) {
            context.console().json(called.describe(failure));
        }
        return ExitCode.of(failure.code());
    }

    private final class Factory implements CommandLine.IFactory {
        @Override
        public <K> K create(Class<K> type) throws Exception {
            K created = CommandLine.defaultFactory().create(type);
            if (created instanceof CliCommand command) {
                command.attach(context);
            }
            return created;
        }
    }
}
