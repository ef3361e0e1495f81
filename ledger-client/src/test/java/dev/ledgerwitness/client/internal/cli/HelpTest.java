package dev.ledgerwitness.client.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.command.Cli;
import dev.ledgerwitness.client.internal.base.command.CommandContext;
import dev.ledgerwitness.client.testing.TestCli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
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
        all(Cli.build(CommandContext.system(), Main.class, Main.COMMANDS)).forEach(command -> {
            String name = command.getCommandSpec().qualifiedName();
            assertThat(cli.ok(name.substring("ledger".length()) + " --help").out())
                    .as(name)
                    .containsPattern("(?s)Example:\n.*" + name);
            assertThat(completion).contains("_picocli_" + name.replace(' ', '_').replace("-", ""));
        });
    }

    @Test
    void eachCommandsClassIsNamedAfterItSoThatNoOtherIsBuilt() {
        assertThat(Main.COMMANDS)
                .allSatisfy(command -> assertThat(command.getSimpleName())
                        .isEqualToIgnoringCase(command.getAnnotation(CommandLine.Command.class)
                                        .name()
                                        .replace("-", "") + "Command"));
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

    @Test
    void theSynopsisNamesTheRequiredOptions() {
        TestCli cli = new TestCli(dir);
        assertThat(cli.ok("help registry revoke").out())
                .startsWith("Usage: ledger registry revoke --author ID --epoch N --reason REASON [OPTIONS]\n");
        assertThat(cli.ok("sign --help").out()).startsWith("Usage: ledger sign [OPTIONS] PATH...\n");
        assertThat(cli.ok("version").out()).isEqualTo(cli.ok("--version").out());
    }

    @Test
    void aStrayWordIsNamedWithWhatWouldFit() {
        TestCli cli = new TestCli(dir);
        cli.fails(2, "there is no command 'list'; use one of pin, rotate,", "registry list");
        cli.fails(2, "'acme' is one argument too many", "registry show acme");
        cli.fails(2, "takes the author's number", "key claim k --author acme");
        cli.fails(2, "'x' is not a whole number", "registry revoke --author 1 --reason retired --epoch x");
    }

    @Test
    void aSecretInTheWrongPlaceIsNotRepeated() throws IOException {
        TestCli cli = new TestCli(dir);
        String secret = "lw_Qm9ndXNUb2tlbkZvckFUZXN0T25seTAxMjM0NTY3ODk";
        Files.writeString(dir.resolve("token"), secret + "\n");
        for (String line : List.of(
                "init --policy token",
                "init --log http://127.0.0.1:1 --token-file " + secret,
                "init " + secret,
                "registry submit token",
                "registry show --registry token",
                "verify x --lock token")) {
            TestCli.Result result = cli.run(line);
            assertThat(result.exit()).as(line).isEqualTo(2);
            assertThat(result.text()).as(line).doesNotContain(secret.substring(0, 8));
        }
    }
}
