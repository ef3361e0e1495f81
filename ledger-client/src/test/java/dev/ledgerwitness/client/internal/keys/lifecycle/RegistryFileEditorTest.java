package dev.ledgerwitness.client.internal.keys.lifecycle;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.internal.thirdparty.aion.RegistryFile;
import dev.ledgerwitness.client.testing.TestAuthor;
import dev.ledgerwitness.proofs.crypto.PublicKey;
import dev.ledgerwitness.proofs.entry.Version;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RegistryFileEditorTest {
    private static final int WRITERS = 3;
    private static final int PINS = 25;

    /** Says that it is ready, waits for its input to close, and pins its share of the authors. */
    public static void main(String[] args) throws IOException {
        System.out.println();
        System.in.readAllBytes();
        pinAll(Path.of(args[0]), Integer.parseInt(args[1]));
    }

    private static void pinAll(Path file, int writer) {
        for (int id = writer * PINS; id < (writer + 1) * PINS; id++) {
            PublicKey key = TestAuthor.key("key-" + id).publicKey();
            KeyChange pin = new KeyChange.Pin(NewKey.unproven(key), Optional.empty(), Version.ZERO);
            RegistryFileEditor.apply(file, Integer.toString(id), pin, key);
        }
    }

    @Test
    void threadsAndProcessesAtOnceLoseNoUpdate(@TempDir Path folder) throws Exception {
        Path file = folder.resolve("registry.json");
        List<Process> processes = new ArrayList<>();
        try {
            for (int writer = 0; writer < WRITERS; writer++) {
                processes.add(start(file, writer));
            }
            for (Process process : processes) {
                assertThat(process.getInputStream().read()).isPositive();
            }
            for (Process process : processes) {
                process.getOutputStream().close();
            }
            Stream.of(WRITERS, WRITERS + 1)
                    .map(writer ->
                            CompletableFuture.runAsync(() -> pinAll(file, writer), task -> new Thread(task).start()))
                    .toList()
                    .forEach(CompletableFuture::join);
            for (Process process : processes) {
                assertThat(process.onExit().get(2, TimeUnit.MINUTES).exitValue())
                        .isZero();
            }
        } finally {
            processes.forEach(Process::destroyForcibly);
        }

        assertThat(RegistryFile.read(file).authors())
                .extracting(author -> author.id().bits())
                .isEqualTo(LongStream.range(0, (WRITERS + 2) * PINS).boxed().toList());
    }

    private static Process start(Path file, int writer) throws IOException {
        return new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-cp",
                        System.getProperty("java.class.path"),
                        RegistryFileEditorTest.class.getName(),
                        file.toString(),
                        Integer.toString(writer))
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
    }
}
