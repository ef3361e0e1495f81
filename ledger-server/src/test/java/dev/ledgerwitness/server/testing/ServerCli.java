package dev.ledgerwitness.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.server.internal.cli.Main;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Map;

/** Runs {@code ledger-server} in this process, in a folder of its own. Not for a {@code serve} that would start. */
public record ServerCli(Path directory, Map<String, String> environment, Clock clock) {
    public ServerCli(Path directory, Map<String, String> environment) {
        this(directory, environment, Clock.systemUTC());
    }

    public ServerCli(Path directory) {
        this(directory, Map.of());
    }

    /** Splits {@code line} at spaces. */
    public TestCli.Result run(String line) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Console console = new Console(new PrintStream(out, true, UTF_8), new PrintStream(err, true, UTF_8));
        CommandContext context =
                new CommandContext(environment, directory, InputStream.nullInputStream(), console, clock);
        return new TestCli.Result(Main.run(context, line.split(" ")), out.toString(UTF_8), err.toString(UTF_8));
    }

    public TestCli.Result ok(String line) {
        TestCli.Result result = run(line);
        assertThat(result.exit()).as(result.text()).isZero();
        return result;
    }

    /** Returns the one line of the error. */
    public String fails(int exit, String line) {
        TestCli.Result result = run(line);
        assertThat(result.exit()).as(result.text()).isEqualTo(exit);
        assertThat(result.err()).startsWith("error: ").hasLineCount(1);
        return result.err();
    }

    /** Makes a token, such as {@code ci --scope read}, and returns its secret. */
    public String token(String nameAndOptions) {
        return ok("token create " + nameAndOptions).out().strip();
    }
}
