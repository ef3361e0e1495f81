package dev.ledgerwitness.client.internal.cli.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.cli.Main;
import dev.ledgerwitness.client.testing.FakeLog;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.client.testing.TestCli;
import dev.ledgerwitness.client.testing.TestCli.Result;
import dev.ledgerwitness.client.testing.TestClock;
import dev.ledgerwitness.proofs.internal.json.Json;
import dev.ledgerwitness.proofs.internal.json.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A log with one author, and a monitor of it. */
abstract class MonitorFixture {
    final TestClock clock = new TestClock();
    final FakeLog log = new FakeLog(clock);
    final TestAuthor acme = log.author(7, "acme");

    @TempDir
    Path folder;

    TestCli cli;

    @BeforeEach
    void configure() {
        cli = new TestCli(folder)
                .with(MonitorCommand.class)
                .with(EvidenceCommand.class)
                .clock(clock)
                .env("LEDGER_POLICY", log.writePolicy(folder.resolve("policy")));
    }

    @AfterEach
    void stopLog() {
        log.close();
    }

    /** The events of one run, and its summary. */
    record Run(List<JsonObject> events, JsonObject summary) {
        List<String> types() {
            return events.stream().map(event -> event.string("type")).toList();
        }

        List<Long> indexes() {
            return events.stream().map(event -> event.natural("index")).toList();
        }

        JsonObject event(String type) {
            assertThat(types()).contains(type);
            return events.get(types().indexOf(type));
        }

        List<String> conditions() {
            return summary.list("conditions", condition -> condition.asObject().string("type"));
        }
    }

    Run once(int exit, String... options) {
        Result result = cli.run("monitor --once --json " + String.join(" ", options));
        assertThat(result.exit()).as(result.text()).isEqualTo(exit);
        List<JsonObject> lines =
                result.out().lines().map(line -> Json.parse(line).asObject()).toList();
        return new Run(lines.subList(0, lines.size() - 1), lines.get(lines.size() - 1));
    }

    void quiet(String... options) {
        Run run = once(0, options);
        assertThat(run.events()).isEmpty();
        assertThat(run.summary().natural("audited")).isEqualTo(log.size());
    }

    /** A monitor in a small JVM of its own. It ends by itself in two minutes, so that no read of its output can hang. */
    Process launch(String options) throws IOException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xmx32m",
                "-Djava.io.tmpdir=" + folder,
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName()));
        command.addAll(List.of(("monitor --policy policy --state state " + options).split(" ")));
        ProcessBuilder builder =
                new ProcessBuilder(command).directory(folder.toFile()).redirectErrorStream(true);
        builder.environment().put("LEDGER_HOME", folder.resolve("home").toString());
        Process process = builder.start();
        CompletableFuture.delayedExecutor(2, TimeUnit.MINUTES).execute(process::destroyForcibly);
        return process;
    }

    void tick() {
        clock.advance(Duration.ofSeconds(2));
    }

    /** Flips a bit in the last byte that a path serves. */
    void corrupt(String path) {
        log.override(path, reply -> {
            byte[] body = reply.body();
            body[body.length - 1] ^= 1;
            return new FakeLog.Reply(200, body);
        });
    }
}
