package dev.ledgerwitness.server.internal.cluster;

import java.nio.file.Files;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.nio.file.Path;
import dev.ledgerwitness.server.testing.ServerProcess;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.Test;
import dev.ledgerwitness.server.testing.TestAuthor;
import static org.assertj.core.api.Assertions.assertThat;

class SingleNodeTest {
    @Test
    void aServerWithoutAClusterLoadsNoClassOfTheSdk(@TempDir Path folder) throws IOException {
        Path classes = folder.resolve("classes.txt");
        List<String> java = ServerProcess.java("-Xlog:class+load:file=" + classes);
        try (ServerProcess server = ServerProcess.launch(java, folder.resolve("data"), Map.of()).awaitReady()) {
            server.post("/v1/anchors", TestAuthor.pinned(server, 1).manifest("pack")).expect(201);
            server.get("/metrics").expect(200);
        }

        assertThat(Files.readAllLines(classes))
                .anyMatch(line -> line.contains("] org.rocksdb."))
                .noneMatch(line -> line.contains("] software.amazon.awssdk."));
    }
}
