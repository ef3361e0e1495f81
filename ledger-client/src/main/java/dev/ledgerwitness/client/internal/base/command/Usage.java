package dev.ledgerwitness.client.internal.base.command;

import java.util.Comparator;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The option parser's synopsis and complaints, in the words of the rest of the program. */
final class Usage {
    private Usage() {}

    /** Takes {@code help verify} for {@code verify --help}, and {@code version} for {@code --version}. */
    static String[] withoutAliases(String... args) {
        if (args.length > 0 && args[0].equals("help")) {
            return Stream.concat(Stream.of(args).skip(1), Stream.of("--help")).toArray(String[]::new);
        }
        return args.length == 1 && args[0].equals("version") ? new String[] {"--version"} : args;
    }

    /** Spells out the options that cannot be left out. */
    static String synopsis(CommandLine.Help help) {
        String required = help.commandSpec().options().stream()
                .filter(OptionSpec::required)
                .sorted(Comparator.comparingInt(OptionSpec::order))
                .map(option -> option.names()[0] + " " + option.paramLabel() + " ")
                .collect(Collectors.joining());
        return help.synopsis(help.synopsisHeadingLength()).replace("[OPTIONS]", required + "[OPTIONS]");
    }

    /** What the user typed stands in single quotes, as in the parser's own messages. */
    static String complaint(ParameterException failure) {
        String message = String.valueOf(failure.getMessage())
                .replaceFirst("^Error: ", "")
                .replaceFirst("^Value for option option", "The value of")
                .replaceFirst(" is not an? (int|long)$", " is not a whole number in range");
        if (!(failure instanceof UnmatchedArgumentException unmatched)
                || unmatched.getUnmatched().isEmpty()) {
            return message;
        }
        String typed = unmatched.getUnmatched().get(0);
        Optional<String> guess = unmatched.getSuggestions().stream().findFirst();
        if (unmatched.isUnknownOption()) {
            return message + guess.map(Usage::didYouMean).orElse("");
        }
        Set<String> commands = failure.getCommandLine().getSubcommands().keySet();
        if (commands.isEmpty()) {
            return "'" + typed
                    + "' is one argument too many; an option's name may be missing before it, or quotes around it";
        }
        return "there is no command '" + typed + "'"
                + guess.filter(name -> resembles(name, typed))
                        .map(Usage::didYouMean)
                        .orElse("; use one of " + String.join(", ", commands));
    }

    private static String didYouMean(String name) {
        return "; did you mean " + name + "?";
    }

    /** The parser suggests any command that shares two letters. */
    private static boolean resembles(String command, String typed) {
        return typed.regionMatches(true, 0, command, 0, 1) && Math.abs(command.length() - typed.length()) <= 2;
    }
}
