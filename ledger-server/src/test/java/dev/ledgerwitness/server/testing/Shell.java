package dev.ledgerwitness.server.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.base.command.Console;
import dev.ledgerwitness.client.testing.TestCli;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Runs command lines as a user would, in a folder where {@code bin} runs the checkout's launchers. */
public final class Shell {
    public static final Path ROOT = Path.of(System.getProperty("project.root"));

    static final String NETWORK_VARIABLES = "(?i).*_proxy|SSL_CERT_FILE";

    private final Path directory;
    private final Map<String, String> environment = new HashMap<>();

    public Shell(Path directory) {
        this(directory, ROOT.resolve("bin"));
    }

    public Shell(Path directory, Path bin) {
        this.directory = directory;
        environment.put("LEDGER_HOME", directory.resolve("home").toString());
        environment.put("JAVA_HOME", System.getProperty("java.home"));
        try {
            if (Files.notExists(directory.resolve("bin"))) {
                Files.createDirectory(directory.resolve("bin"));
                for (String name : List.of("ledger", "ledger-server")) {
                    Path shim = directory.resolve("bin").resolve(name);
                    Files.writeString(shim, "#!/bin/sh\nexec " + Console.shellWord(bin.resolve(name)) + " \"$@\"\n");
                    Files.setPosixFilePermissions(shim, PosixFilePermissions.fromString("rwxr-xr-x"));
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A shell whose {@code bin} runs both commands from the test's class path, for a test that comes before the jars. */
    public static Shell onClassPath(Path directory) throws IOException {
        Path bin = Files.createDirectories(directory.resolve("bin"));
        String java =
                "#!/bin/sh\nexec \"$JAVA_HOME/bin/java\" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC $LEDGER_JAVA_OPTS dev.ledgerwitness.%s.internal.cli.Main \"$@\"\n";
        Files.writeString(bin.resolve("ledger"), java.formatted("client"));
        Files.writeString(bin.resolve("ledger-server"), java.formatted("server"));
        Shell shell = new Shell(directory).env("CLASSPATH", System.getProperty("java.class.path"));
        shell.ok("chmod +x bin/*");
        return shell;
    }

    public Shell env(String name, Object value) {
        environment.put(name, value.toString());
        return this;
    }

    public TestCli.Result run(String line) {
        try {
            // Through a file, so that the line's bytes do not depend on this JVM's locale.
            Path script = Files.writeString(directory.resolve(".line"), line);
            File out = directory.resolve(".out").toFile();
            File err = directory.resolve(".err").toFile();
            ProcessBuilder builder = new ProcessBuilder("sh", script.toString())
                    .directory(directory.toFile())
                    .redirectOutput(out)
                    .redirectError(err);
            builder.environment()
                    .keySet()
                    .removeIf(name -> name.startsWith("LEDGER_") || name.matches(NETWORK_VARIABLES));
            builder.environment().putAll(environment);
            Process process = builder.start();
            process.getOutputStream().close();
            if (!process.waitFor(5, TimeUnit.MINUTES)) {
                process.descendants().forEach(ProcessHandle::destroyForcibly);
                process.destroyForcibly();
                throw new AssertionError("still running: " + line);
            }
            return new TestCli.Result(
                    process.exitValue(), Files.readString(out.toPath()), Files.readString(err.toPath()));
        } catch (IOException | InterruptedException e) {
            throw new AssertionError(line, e);
        }
    }

    public TestCli.Result ok(String line) {
        return expect(0, "", line);
    }

    public TestCli.Result expect(int exit, String text, String line) {
        TestCli.Result result = run(line);
        assertThat(result.exit()).as("%s%n%s", line, result.text()).isEqualTo(exit);
        assertThat(result.text()).as(line).contains(text);
        return result;
    }

    /** The first fenced block of a page that opens with this info string. */
    public static String codeBlock(String page, String info) throws IOException {
        Matcher block = Pattern.compile("(?s)```" + info + "\n(.*?)```").matcher(Files.readString(ROOT.resolve(page)));
        assertThat(block.find()).as("%s has a %s block", page, info).isTrue();
        return block.group(1);
    }
}
