package dev.ledgerwitness.client.internal.base.keyfiles;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Runs a system program that must succeed, and skips the test where it is not installed. */
public final class Tool {
    private Tool() {}

    /** Splits {@code line} at spaces. Each of {@code more} is one further argument. */
    public static String run(Path directory, String line, String... more) throws IOException, InterruptedException {
        List<String> words =
                Stream.concat(Stream.of(line.split(" ")), Stream.of(more)).toList();
        ProcessBuilder builder =
                new ProcessBuilder(words).directory(directory.toFile()).redirectErrorStream(true);
        builder.environment().keySet().removeIf(name -> name.startsWith("GIT_"));
        builder.environment().putAll(Map.of("GIT_CONFIG_GLOBAL", "/dev/null", "GIT_CONFIG_NOSYSTEM", "1"));
        Process process;
        try {
            process = builder.start();
        } catch (IOException e) {
            return abort(words.get(0) + " is not installed");
        }
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as("%s%n%s", words, output).isZero();
        return output;
    }
}
