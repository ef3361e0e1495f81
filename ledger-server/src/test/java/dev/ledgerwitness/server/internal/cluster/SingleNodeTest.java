package dev.ledgerwitness.server.internal.cluster;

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
