package dev.ledgerwitness.server.internal.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.server.testing.ServerCli;
import dev.ledgerwitness.server.testing.ServerProcess;
import java.io.BufferedReader;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DemoCommandTest {
    @TempDir
    Path folder;

    @Test
    void tellsTheStoryWithRealVerdictsAndTouchesNothingOfTheUsers() {
        Map<String, String> environment = Map.of(
                "LEDGER_HOME", folder.resolve("home").toString(),
                "LEDGER_SERVER_DATA", folder.resolve("data").toString());
        String story = new ServerCli(folder, environment).ok("demo --exit").out();

        assertThat(story.lines().map(String::strip).filter(line -> line.matches("(?i)(verified|rejected) widget.*")))
                .map(line -> line.toLowerCase(Locale.ROOT).replaceAll(" \\(.*", ""))
                .containsExactly(
                        "verified widget-1.1",
                        "verified widget-1.1",
                        "verified widget-2.1",
                        "rejected widget-2.1",
                        "verified widget-2.0",
                        "verified widget-2.2",
                        "verified widget-3.0",
                        "rejected widget-3.0",
                        "verified widget-2.2");
        assertThat(story).contains("[key_revoked]").doesNotContain("Explore this log");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void servesTheExplorerUntilStoppedAndThenDeletesEverything() throws Exception {
        List<String> command = new ArrayList<>(ServerProcess.java("-Djava.io.tmpdir=" + folder));
        command.add("demo");
        Process demo = new ProcessBuilder(command).redirectErrorStream(true).start();
        try (BufferedReader output = demo.inputReader(UTF_8)) {
            List<String> lines = CompletableFuture.supplyAsync(() -> output.lines()
                            .takeWhile(line -> !line.startsWith("Ctrl-C"))
                            .toList())
                    .get(2, TimeUnit.MINUTES);
            String url = lastWordOf(lines, "Explore this log at");
            Path packs = Path.of(lastWordOf(lines, "Packs to try")).getParent();

            try (InputStream page = URI.create(url).toURL().openStream()) {
                assertThat(new String(page.readAllBytes(), UTF_8)).contains("explorer/app.js");
            }
            assertThat(packs.resolve("widget-2.1/pack_manifest.json")).exists();
            demo.toHandle().destroy();
            assertThat(demo.waitFor(1, TimeUnit.MINUTES)).isTrue();
            assertThat(packs).doesNotExist();
        } finally {
            demo.destroyForcibly();
        }
    }

    @Test
    void aStepThatEndsOtherwiseThanTheStorySaysStopsIt() {
        PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), true, UTF_8);
        Actor actor = new Actor("user", folder, new Console(nowhere, nowhere), Clock.systemUTC());

        assertThatThrownBy(() -> actor.concludes("verify missing --any-signer"))
                .hasMessageContaining("ended with 2 instead of 0");
    }

    @Test
    void aBadAddressIsNamed() {
        assertThat(new ServerCli(folder).fails(2, "demo --listen nowhere")).contains("--listen");
    }

    private static String lastWordOf(List<String> lines, String label) {
        assertThat(lines).anyMatch(line -> line.contains(label));
        String line =
                lines.stream().filter(text -> text.contains(label)).findFirst().orElseThrow();
        return line.substring(line.lastIndexOf(' ') + 1);
    }
}
