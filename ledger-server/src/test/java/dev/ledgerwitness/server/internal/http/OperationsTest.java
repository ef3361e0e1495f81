package dev.ledgerwitness.server.internal.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.note.NoteKey;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.server.internal.log.Logs;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OperationsTest {
    @TempDir
    Path data;

    @Test
    void metricsCountRepliesByTemplateAndHaveEverySeriesThatTheAlertsUse(@TempDir Path other) throws IOException {
        NoteKey key = NoteSigner.witness("w.example", Logs.key("w")).key();
        try (TestServer witness = TestServer.start(other);
                TestServer server =
                        TestServer.start(data, "quorum=0", "witnesses=" + key + " " + witness.url() + "/witness")) {
            TestAuthor.pinned(server, 1);
            IntStream.range(5, 8)
                    .forEach(index -> server.get("/v1/entries/" + index).expect(404));
            assertThat(server.metric("ledger_http_replies_total{route=\"GET /v1/entries/{index}\",status=\"404\"}"))
                    .isEqualTo(3);
            assertThat(server.metric("ledger_disk_free_bytes")).isPositive();

            String scrape = server.get("/metrics").text();
            String alerts = Files.readString(Path.of(System.getProperty("project.root"), "config", "alerts.yaml"));
            assertThat(Pattern.compile("\\b(ledger|jvm)_(?!cluster_)[a-z_]+")
                            .matcher(alerts)
                            .results()
                            .map(MatchResult::group))
                    .isNotEmpty()
                    .allSatisfy(series -> assertThat(scrape).containsPattern("(?m)^" + series + "[ {]"));
        }
    }

    @Test
    void metricsWithAnAddressOfTheirOwnAreServedOnlyThere() throws IOException {
        try (TestServer server = TestServer.start(data, "metrics.listen=127.0.0.1:0")) {
            URI metrics = server.server().http().metricsUrl();
            server.get("/metrics").expectProblem(404, "not_found", "no route");
            assertThat(List.of(
                            status(metrics),
                            status(metrics.resolve("/readyz")),
                            status(metrics.resolve("/checkpoint"))))
                    .containsExactly(200, 200, 404);
        }
    }

    private static int status(URI url) throws IOException {
        HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
        try {
            return connection.getResponseCode();
        } finally {
            connection.disconnect();
        }
    }
}
