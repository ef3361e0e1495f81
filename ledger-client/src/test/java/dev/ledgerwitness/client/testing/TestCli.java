package dev.ledgerwitness.client.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.command.Cli;
import dev.ledgerwitness.client.internal.base.command.CliCommand;
import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.cli.Main;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs {@code ledger} in this process, in a folder and with a home of its own. */
public final class TestCli {
    public record Result(int exit, String out, String err) {
        public JsonObject json() {
            return Json.parse(out).asObject();
        }

        /** Both streams. */
        public String text() {
            return out + err;
        }
    }

    private final Path directory;
    private final Map<String, String> environment = new HashMap<>();
    private final List<Class<? extends CliCommand>> commands = new ArrayList<>(Main.COMMANDS);
    private boolean terminal;
    private Clock clock = Clock.systemUTC();
    private byte[] input = new byte[0];

    public TestCli(Path directory) {
        this.directory = directory;
        environment.put("LEDGER_HOME", directory.resolve("home").toString());
    }

    /** Adds a command, unless the program has it. */
    public TestCli with(Class<? extends CliCommand> command) {
        if (!commands.contains(command)) {
            commands.add(command);
        }
        return this;
    }

    public TestCli env(String name, Object value) {
        environment.put(name, value.toString());
        return this;
    }

    public TestCli clock(Clock time) {
        clock = time;
        return this;
    }

    /** Takes standard error for a terminal. */
    public TestCli onTerminal() {
        terminal = true;
        return this;
    }

    public TestCli input(String text) {
        input = text.getBytes(UTF_8);
        return this;
    }

    /** Splits {@code line} at spaces. Each of {@code more} is one further argument, spaces and all. */
    public Result run(String line, Object... more) {
        String[] args = Stream.concat(
                        Stream.of(line.split(" +")).filter(word -> !word.isEmpty()),
                        Stream.of(more).map(Object::toString))
                .toArray(String[]::new);
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Console console =
                new Console(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8), () -> terminal);
        CommandContext context =
                new CommandContext(Map.copyOf(environment), directory, new ByteArrayInputStream(input), console, clock);
        Result result =
                new Result(Cli.run(context, Main.class, commands, args), out.toString(UTF_8), err.toString(UTF_8));
        assertThat(result.err()).as("no command ever shows a stack trace").doesNotContain("    at ");
        return result;
    }

    /** Runs a command that must succeed. */
    public Result ok(String line, Object... more) {
        Result result = run(line, more);
        assertThat(result.exit()).as("ledger %s%n%s", line, result.text()).isZero();
        return result;
    }

    /** Runs a command that must end with this exit code, and name this error code. */
    public Result fails(int exit, String code, String line, Object... more) {
        Result result = run(line, more);
        assertThat(result.exit()).as("ledger %s%n%s", line, result.text()).isEqualTo(exit);
        assertThat(result.text()).contains(code);
        return result;
    }
}
