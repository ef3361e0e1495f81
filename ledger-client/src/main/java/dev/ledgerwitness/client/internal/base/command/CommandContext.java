package dev.ledgerwitness.client.internal.base.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * A command's surroundings, so that tests can run it in their own process.
 *
 * @param directory what relative paths start from; the empty path keeps them as the user typed them
 */
public record CommandContext(
        Map<String, String> environment, Path directory, InputStream in, Console console, Clock clock) {
    public static CommandContext system() {
        Console console = new Console(
                new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8),
                new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8),
                CommandContext::errIsTerminal);
        return new CommandContext(System.getenv(), Path.of(""), System.in, console, Clock.systemUTC());
    }

    /** Java can tell only whether standard input and output are a terminal, so Linux is asked directly. */
    private static boolean errIsTerminal() {
        if (Objects.requireNonNullElse(System.getenv("TERM"), "dumb").equals("dumb")) {
            return false;
        }
        try {
            return Files.readSymbolicLink(Path.of("/proc/self/fd/2")).toString().matches("/dev/(pts/|tty).*");
        } catch (IOException notLinux) {
            return Optional.ofNullable(System.console())
                    .filter(CommandContext::isTerminal)
                    .isPresent();
        }
    }

    /** From Java 22 on there may be a console even when the output is redirected, and a method that tells. */
    private static boolean isTerminal(java.io.Console console) {
        try {
            return (Boolean) java.io.Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException earlierJava) {
            return true;
        }
    }

    /** An environment variable. CI systems set a missing secret to the empty string, so that counts as unset. */
    public Optional<String> env(String name) {
        return Optional.ofNullable(environment.get(name)).filter(value -> !value.isBlank());
    }

    public Path path(String typed) {
        try {
            if (typed.isEmpty()) {
                throw new FormatException("the path is empty");
            }
            return directory.resolve(typed);
        } catch (InvalidPathException e) {
            throw new FormatException(Text.quote(typed) + " is not a path here: " + Text.printable(e.getReason()));
        }
    }

    /** {@code $LEDGER_HOME}, or else {@code ~/.ledger}. */
    public Path home() {
        return env("LEDGER_HOME")
                .map(this::path)
                .orElseGet(() -> env("HOME")
                        .map(this::path)
                        .orElseGet(CommandContext::listedHome)
                        .resolve(".ledger"));
    }

    /**
     * Java gives "?" for a user whom the system does not list, which would take the policy from the current folder.
     * Such a user's home is the root, as container engines have it.
     */
    private static Path listedHome() {
        File home = new File(System.getProperty("user.home"));
        return home.isAbsolute() ? home.toPath() : Path.of(File.separator);
    }
}
