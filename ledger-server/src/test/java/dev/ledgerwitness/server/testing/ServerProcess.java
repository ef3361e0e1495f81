package dev.ledgerwitness.server.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.server.internal.cli.Main;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** {@code ledger-server serve} in a JVM of its own, from the test's class path. */
public final class ServerProcess extends ServerHandle {
    private static final Pattern READY = Pattern.compile("(?s)Listening on (\\S+)\n.*ledger init [^\n]*\n");

    private final Process process;
    private final Path data;
    private final StringBuffer output = new StringBuffer();
    private final Thread reader = new Thread(this::readOutput);
    private final Thread reaper = new Thread(this::kill);

    private ServerProcess(Process process, Path data) {
        this.process = process;
        this.data = data;
        Runtime.getRuntime().addShutdownHook(reaper);
        reader.setDaemon(true);
        reader.start();
    }

    /** Returns once the server listens, on a free port unless {@code args} has {@code --listen}. */
    public static ServerProcess start(Path data, String... args) {
        return launch(java(), data, Map.of(), args).awaitReady();
    }

    /** The command that runs {@code ledger-server}, for {@link #launch}. */
    public static List<String> java(String... jvmOptions) {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Xmx256m",
                "-XX:+ExitOnOutOfMemoryError"));
        command.addAll(List.of(jvmOptions));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
        return command;
    }

    /** Starts {@code program serve}, and does not wait. The program may be a launcher, or {@link #java} under a tracer. */
    public static ServerProcess launch(
            List<String> program, Path data, Map<String, String> environment, String... args) {
        List<String> command = new ArrayList<>(program);
        command.addAll(List.of("serve", "--data", data.toString()));
        command.addAll(List.of(args));
        ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
        builder.environment()
                .keySet()
                .removeIf(name -> name.startsWith("LEDGER_SERVER_") || name.matches(Shell.NETWORK_VARIABLES));
        builder.environment().put("LEDGER_SERVER_LISTEN", "127.0.0.1:0");
        builder.environment().putAll(environment);
        try {
            return new ServerProcess(builder.start(), data);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void readOutput() {
        try (BufferedReader lines = process.inputReader(UTF_8)) {
            lines.lines().forEach(line -> output.append(line + "\n"));
        } catch (IOException | UncheckedIOException e) {
            output.append("(the rest of the output was lost: " + e.getMessage() + ")\n");
        }
    }

    public ServerProcess awaitReady() {
        await("the server to start", () -> READY.matcher(output()).find() || !reader.isAlive());
        assertThat(output()).containsPattern(READY);
        return this;
    }

    /** Standard output and error so far. */
    public String output() {
        return output.toString();
    }

    public long pid() {
        return process.pid();
    }

    public boolean isAlive() {
        return process.isAlive();
    }

    /** Returns the exit code once the process has ended and its output is read. */
    public int awaitExit() {
        await("the server to exit", () -> !process.isAlive() && !reader.isAlive());
        return process.exitValue();
    }

    /** Sends SIGTERM, and does not wait. */
    public void terminate() {
        process.descendants().forEach(ProcessHandle::destroy);
        process.toHandle().destroy();
    }

    /** Sends SIGKILL, and waits. */
    public void kill() {
        process.descendants().forEach(ProcessHandle::destroyForcibly);
        process.toHandle().destroyForcibly();
        awaitExit();
    }

    @Override
    public URI url() {
        return URI.create(
                READY.matcher(output()).results().findFirst().orElseThrow().group(1));
    }

    @Override
    public Path data() {
        return data;
    }

    /** Stops the server as an operator would. */
    @Override
    public void close() {
        terminate();
        awaitExit();
        Runtime.getRuntime().removeShutdownHook(reaper);
    }
}
