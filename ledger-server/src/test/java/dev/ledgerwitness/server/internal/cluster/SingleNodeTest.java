package dev.ledgerwitness.server.internal.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.TestAuthor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SingleNodeTest {
    @Test
    void aServerWithoutAClusterLoadsNoClassOfTheSdk(@TempDir Path folder) throws IOException {
        Path classes = folder.resolve("classes.txt");
        List<String> java = ServerProcess.java("-Xlog:class+load:file=" + classes);
        try (ServerProcess server =
                ServerProcess.launch(java, folder.resolve("data"), Map.of()).awaitReady()) {
            server.post("/v1/anchors", TestAuthor.pinned(server, 1).manifest("pack"))
                    .expect(201);
            server.get("/metrics").expect(200);
        }

        assertThat(Files.readAllLines(classes))
                .anyMatch(line -> line.contains("] org.rocksdb."))
                .noneMatch(line -> line.contains("] software.amazon.awssdk."));
    }
}
