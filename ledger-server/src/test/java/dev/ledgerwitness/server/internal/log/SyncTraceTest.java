package dev.ledgerwitness.server.internal.log;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.TestAuthor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Killing a process loses nothing that it wrote, synced or not, so only a trace shows that receipts outlive a power cut. */
class SyncTraceTest {
    private static final Pattern CALL = Pattern.compile("(\\d+) +(?:(\\w+)\\(|<\\.\\.\\. \\w+ resumed>)(.*)");

    @TempDir
    Path folder;

    @Test
    void theDatabaseAndThenTheGuardAreSyncedBeforeEachReply() throws IOException, InterruptedException {
        assumeTrue(canTrace(), "strace is not installed, or may not trace here");
        Path trace = folder.resolve("trace");
        List<String> command = new ArrayList<>(List.of(
                "strace",
                "-f",
                "--seccomp-bpf",
                "-y",
                "-o",
                trace.toString(),
                "-e",
                "trace=write,writev,pwrite64,sendto,sendmsg,fsync,fdatasync"));
        command.addAll(ServerProcess.java());
        try (ServerProcess server = ServerProcess.launch(
                        command, folder.resolve("data"), Map.of("LEDGER_SERVER_RENEWAL", "5m"))
                .awaitReady()) {
            TestAuthor author = TestAuthor.pinned(server, 1);
            server.post("/v1/anchors", author.manifest("pack")).expect(201);
            server.post("/v1/statements", author.revocation()).expect(201);
        }

        // The second write is the signature, which is made only once the round is on disk.
        String write = "write wal, sync wal, write wal, write guard, sync guard, reply";
        assertThat(String.join(", ", events(trace))).contains(String.join(", ", "start", write, write, write));
    }

    /** A reply counts from when its call begins, and anything else from when it has returned. */
    private static List<String> events(Path trace) throws IOException {
        List<String> events = new ArrayList<>();
        Map<String, String> unfinished = new HashMap<>();
        for (String line : Files.readAllLines(trace, ISO_8859_1)) {
            Matcher call = CALL.matcher(line);
            if (line.contains("\"HTTP/1.1 20")) {
                events.add(line.contains("HTTP/1.1 201") ? "reply" : "start");
            } else if (call.matches() && line.endsWith("<unfinished ...>")) {
                unfinished.put(call.group(1), line);
            } else if (call.matches() && line.matches(".*= \\d+")) {
                String begun = call.group(2) == null ? unfinished.getOrDefault(call.group(1), "") : line;
                String file =
                        begun.matches(".*/db/\\d+\\.log>.*") ? "wal" : begun.contains("/keys/guard>") ? "guard" : "";
                if (!file.isEmpty()) {
                    events.add((begun.contains("sync(") ? "sync " : "write ") + file);
                }
            }
        }
        return events;
    }

    private static boolean canTrace() throws InterruptedException {
        try {
            return new ProcessBuilder("strace", "-f", "--seccomp-bpf", "-o", "/dev/null", "true")
                            .start()
                            .waitFor()
                    == 0;
        } catch (IOException e) {
            return false;
        }
    }
}
