package dev.ledgerwitness.server.internal.cluster;

import dev.ledgerwitness.client.LogMonitor;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerHandle;
import dev.ledgerwitness.server.testing.TestAuthor;
import dev.ledgerwitness.server.testing.TestCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/** Signers, readers and a monitor, who use a cluster without a pause and keep all that it tells them. */
final class Traffic implements AutoCloseable {
    private static final int SIGNERS = 6;
    private static final Duration REST = Duration.ofMillis(100);

    final List<ProofFile> receipts = Collections.synchronizedList(new ArrayList<>());
    final Set<SignedCheckpoint> checkpoints = ConcurrentHashMap.newKeySet();
    final List<String> monitorEvents = new CopyOnWriteArrayList<>();

    /** Answers that no fault excuses. */
    final List<String> surprises = new CopyOnWriteArrayList<>();

    final LogMonitor monitor;

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<CompletableFuture<Void>> tasks = new ArrayList<>();
    private final ServerHandle balancer;
    private volatile boolean running = true;

    /** @param sources each place that shows a checkpoint */
    Traffic(ServerHandle balancer, List<ServerHandle> sources, Path folder) {
        this.balancer = balancer;
        monitor = LogMonitor.builder(balancer.policy(), folder.resolve("monitor"))
                .source(balancer.url().toString())
                .open(monitorEvents::add);
        AtomicInteger ids = new AtomicInteger();
        for (int i = 0; i < SIGNERS; i++) {
            repeat(REST, () -> sign(new TestAuthor(TestCluster.ORIGIN, ids.incrementAndGet())));
        }
        sources.forEach(source -> repeat(REST.multipliedBy(3), () -> look(source)));
        repeat(REST.multipliedBy(10), () -> {
            if (monitor.check() == LogMonitor.Outcome.MISBEHAVED) {
                surprises.add("the monitor proved a fault");
            }
        });
    }

    private void repeat(Duration rest, Runnable work) {
        tasks.add(CompletableFuture.runAsync(
                () -> {
                    while (running) {
                        work.run();
                        LockSupport.parkNanos(rest.toNanos());
                    }
                },
                threads));
    }

    /** An author's whole life. Each write depends on the receipt before it, so a node that forgot one would refuse. */
    private void sign(TestAuthor author) {
        write("/v1/statements", author.pin());
        for (int i = 0; i < 20; i++) {
            write("/v1/anchors", author.manifest("pack-" + i));
            LockSupport.parkNanos(REST.toNanos());
        }
        write("/v1/statements", author.revocation());
    }

    private void write(String path, byte[] body) {
        while (running) {
            Optional<Answered> answer =
                    ask(balancer.sendAsync("POST", path, body, ServerHandle.bearer(balancer.token())));
            int status = answer.map(Answered::status).orElse(503);
            if (status == 200 || status == 201) {
                receipts.add(answer.orElseThrow().proof());
                checkpoints.add(answer.orElseThrow().proof().checkpoint());
                return;
            } else if (status < 502) {
                surprises.add(answer.orElseThrow().text());
                return;
            }
            LockSupport.parkNanos(REST.toNanos());
        }
    }

    private void look(ServerHandle source) {
        ask(source.sendAsync("GET", "/checkpoint", null))
                .filter(answer -> answer.status() == 200)
                .ifPresent(answer -> checkpoints.add(SignedCheckpoint.parse(answer.body())));
    }

    /** A request to a node that is paused is given up, and may still take effect. */
    private static Optional<Answered> ask(CompletableFuture<Answered> request) {
        return Optional.ofNullable(request.orTimeout(4, TimeUnit.SECONDS)
                .exceptionally(outage -> null)
                .join());
    }

    void awaitMoreReceipts() {
        int goal = receipts.size() + 2 * SIGNERS;
        ServerHandle.await("more receipts", () -> receipts.size() >= goal);
    }

    void stop() {
        running = false;
        tasks.forEach(CompletableFuture::join);
    }

    @Override
    public void close() {
        running = false;
        threads.shutdown();
        CompletableFuture.allOf(tasks.toArray(CompletableFuture[]::new))
                .exceptionally(reportedByStop -> null)
                .join();
        monitor.close();
    }
}
