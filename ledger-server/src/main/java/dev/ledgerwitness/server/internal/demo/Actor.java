package dev.ledgerwitness.server.internal.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.internal.base.command.ExitCode;
import dev.ledgerwitness.client.internal.cli.Main;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.InputStream;
import java.io.PrintStream;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Someone in the story, who runs the real {@code ledger} command with a home of their own. */
record Actor(String name, Path folder, Console console, Clock clock) {
    Path home() {
        return folder.resolve("homes").resolve(name);
    }

    /** Shows a command, without what it prints. */
    void runs(String line) {
        run(line, ExitCode.OK);
    }

    /** Shows a command and all that it prints. */
    void shows(String line) {
        run(line, ExitCode.OK).forEach(this::quote);
    }

    /** Shows a command that must be rejected for this reason, and all that it prints. */
    void isRefused(Code reason, String line) {
        List<String> output = run(line, ExitCode.of(reason));
        if (output.stream().noneMatch(printed -> printed.contains(reason.wireName()))) {
            throw offScript(output, "did not name " + reason.wireName());
        }
        output.forEach(this::quote);
    }

    /** Shows a command and its last line, which is the verdict. */
    void concludes(String line) {
        List<String> output = run(line, ExitCode.OK);
        quote(output.get(output.size() - 1));
    }

    private List<String> run(String line, int expected) {
        console.line(String.format(Locale.ROOT, "  %5s$ ledger %s", name, line));
        ByteArrayOutputStream printed = new ByteArrayOutputStream();
        PrintStream stream = new PrintStream(printed, true, UTF_8);
        CommandContext context = new CommandContext(
                Map.of("LEDGER_HOME", home().toString()),
                folder,
                InputStream.nullInputStream(),
                new Console(stream, stream),
                clock);
        int exit = Main.run(context, line.split(" ", -1));
        List<String> output = printed.toString(UTF_8)
                .replace(folder + File.separator, "")
                .lines()
                .toList();
        if (exit != expected) {
            throw offScript(output, "ended with " + exit + " instead of " + expected);
        }
        return output;
    }

    private void quote(String printed) {
        console.line(("         " + printed).stripTrailing());
    }

    private LedgerException offScript(List<String> output, String what) {
        output.forEach(this::quote);
        return new LedgerException(Code.NOT_READY, "the demo stopped, because the command above " + what);
    }
}
