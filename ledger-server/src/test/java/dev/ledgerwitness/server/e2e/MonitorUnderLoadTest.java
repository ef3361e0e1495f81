package dev.ledgerwitness.server.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.client.LogMonitor;
import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestServer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An honest log raises nothing, whatever it is going through. */
class MonitorUnderLoadTest {
    private static final int WRITERS = 4;
    private static final int ANCHORS_PER_ROUND = 150;

    @TempDir
    Path folder;

    private final AtomicBoolean writing = new AtomicBoolean(true);
    private final AtomicInteger anchored = new AtomicInteger();

    @Test
    void writesRestartsRenewalsAndAWitnessOutageRaiseNothing() throws Exception {
        String logKey;
        try (TestServer fresh = TestServer.start(folder.resolve("log"))) {
            logKey = fresh.policy().logs().get(0).key().toString();
        }
        ExecutorService threads = Executors.newCachedThreadPool();
        try (TestServer witness = TestServer.start(folder.resolve("witness"), "witness_for=" + logKey);
                TestServer log = TestServer.start(
                        folder.resolve("log"),
                        "witnesses=" + witness.policy().witnesses().get(0).key() + " " + witness.url() + "/witness",
                        "renewal=1s",
                        "quorum_timeout=1s")) {
            ServerHandle.await("the quorum", () -> log.get("/readyz").status() == 200);
            Policy policy = log.policy();
            List<String> events = new CopyOnWriteArrayList<>();
            try (LogMonitor monitor = LogMonitor.builder(policy, folder.resolve("monitor"))
                    .source(log.url().toString())
                    .mirror(folder.resolve("mirror"))
                    .open(events::add)) {
                List<CompletableFuture<Void>> tasks = new ArrayList<>();
                for (int id = 1; id <= WRITERS; id++) {
                    TestAuthor author = TestAuthor.pinned(log, id);
                    tasks.add(CompletableFuture.runAsync(() -> write(log, author), threads));
                }
                tasks.add(CompletableFuture.runAsync(() -> follow(monitor), threads));
                try {
                    awaitMoreAnchors();
                    log.restart();
                    awaitMoreAnchors();
                    log.postAsOperator(
                                    "/v1/statements", TestAuthor.pinned(log, 99).revocation())
                            .expect(201);
                    witness.close();
                    log.postAsOperator("/v1/statements", new TestAuthor(policy.origin(), 100).pin())
                            .expect(503);
                    log.restart();
                    witness.restart();
                    awaitMoreAnchors();
                } finally {
                    writing.set(false);
                    tasks.forEach(CompletableFuture::join);
                }
                String before = log.get("/checkpoint").text();
                monitor.check();
                ServerHandle.await(
                        "a renewal", () -> !log.get("/checkpoint").text().equals(before));

                assertThat(monitor.check()).as("%s", events).isEqualTo(LogMonitor.Outcome.OK);
                assertThat(monitor.conditions())
                        .as("the witness was compared too")
                        .isEmpty();
                assertThat(events).isEmpty();
            }
            try (LogMonitor second = LogMonitor.builder(policy, folder.resolve("second"))
                    .source(folder.resolve("mirror").toString())
                    .watch("team-99")
                    .open(events::add)) {
                assertThat(second.check()).isEqualTo(LogMonitor.Outcome.OK);
                assertThat(events).hasSize(2).last().asString().contains("revoked epoch 0");
            }
        } finally {
            threads.shutdownNow();
        }
    }

    private void awaitMoreAnchors() {
        int goal = anchored.get() + ANCHORS_PER_ROUND;
        ServerHandle.await(goal + " anchors", () -> anchored.get() >= goal);
    }

    private void write(TestServer log, TestAuthor author) {
        String token = "Bearer " + log.token();
        for (int i = 0; writing.get(); i++) {
            boolean taken = log.sendAsync("POST", "/v1/anchors", author.manifest("pack-" + i), "Authorization", token)
                    .handle((reply, outage) -> outage == null && reply.status() == 201)
                    .join();
            if (taken) {
                anchored.incrementAndGet();
            }
        }
    }

    private void follow(LogMonitor monitor) {
        while (writing.get()) {
            monitor.check();
        }
    }
}
