package dev.ledgerwitness.server.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.function.UnaryOperator;

/** The README's tour, run as it is written. Only the port differs, since 8080 may be a log of the reader's own. */
public final class Tour {
    private Tour() {}

    /** The server keeps its data in the shell's {@code data}. A line's comment says how it ends. */
    public static void run(Shell shell, ServerProcess server) throws IOException {
        assertThat(server.output()).contains("ledger init --log " + server.url() + " --token-file ");
        run(shell, server.url());
    }

    /** The same against whatever answers at a URL, with the operator's token in the shell's {@code data}. */
    public static void run(Shell shell, URI url) throws IOException {
        run(shell, url, UnaryOperator.identity());
    }

    /** The same with each line first passed through {@code edit}. */
    public static void run(Shell shell, URI url, UnaryOperator<String> edit) throws IOException {
        List<String> lines = Shell.codeBlock("README.md", "sh tour")
                .replace("http://127.0.0.1:8080", url.toString())
                .lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .toList();
        assertThat(lines).hasSizeGreaterThan(10).first().asString().startsWith("export ");
        for (String line : lines.subList(1, lines.size())) {
            String outcome = line.contains("# ") ? line.substring(line.indexOf("# ") + 2) : "";
            shell.expect(
                    outcome.isEmpty() || outcome.equals("VERIFIED") ? 0 : 1,
                    outcome,
                    lines.get(0) + "\n" + edit.apply(line));
        }
    }
}
