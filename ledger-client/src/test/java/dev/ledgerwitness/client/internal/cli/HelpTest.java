package dev.ledgerwitness.client.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.cli.support.Cli;
import dev.ledgerwitness.client.internal.cli.support.Context;
import dev.ledgerwitness.client.testing.TestCli;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class HelpTest {
    @TempDir
    Path dir;

    private static Stream<CommandLine> all(CommandLine command) {
        return Stream.concat(
                Stream.of(command), command.getSubcommands().values().stream().flatMap(HelpTest::all));
    }

    @Test
    void everyCommandHasHelpWithAnExampleAndIsCompleted() {
        TestCli cli = new TestCli(dir);
        String completion = cli.ok("completion").out();
        all(Cli.build(Context.system(), Main.class, Main.COMMANDS)).forEach(command -> {
            String name = command.getCommandSpec().qualifiedName();
            assertThat(cli.ok(name.substring("ledger".length()) + " --help").out())
                    .as(name)
                    .containsPattern("(?s)Example:\n.*" + name);
            assertThat(completion).contains("_picocli_" + name.replace(' ', '_').replace("-", ""));
        });
    }

    @Test
    void badUsageNamesTheMistake() {
        TestCli cli = new TestCli(dir);
        cli.fails(2, "did you mean verify?", "verfy x");
        cli.fails(2, "is not a length of time", "verify x --max-staleness 15");
        cli.fails(2, "64 hex digits", "verify x --fingerprint abc");
        cli.fails(2, "is not a URL", "init --log localhost:8080");
        cli.fails(2, "run ledger init", "sync");
        assertThat(cli.run("verify x --json --nonsense").json().string("verdict"))
                .isEqualTo("undecided");
    }
}
