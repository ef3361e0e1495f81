package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.awaitThat;
import static dev.ledgerwitness.server.internal.log.Logs.pin;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.ProofFile;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.proofs.note.VerifiedCheckpoint;
import dev.ledgerwitness.server.internal.repair.Fsck;
import dev.ledgerwitness.server.testing.Answered;
import dev.ledgerwitness.server.testing.ServerProcess;
import dev.ledgerwitness.server.testing.TestAuthor;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Kills a real server under load. {@code -Dcrash.rounds=100} is the long run; {@code -Dcrash.seed} repeats its choices. */
class CrashTest {
    private static final int ROUNDS = Integer.getInteger("crash.rounds", 3);
    private static final int CLIENTS = 8;

    private final Queue<ProofFile> receipts = new ConcurrentLinkedQueue<>();
    private final Set<SignedCheckpoint> checkpoints = ConcurrentHashMap.newKeySet();
    private final Queue<Request> unanswered = new ConcurrentLinkedQueue<>();
    private final AtomicLong numbers = new AtomicLong();

    @TempDir
    Path folder;

    private record Request(String path, byte[] body) {}

    @Test
    void noReceiptIsLostAndNoCheckpointContradicted() throws IOException {
        long seed = Long.getLong("crash.seed", System.nanoTime());
        System.out.println("crash.seed=" + seed);
        Random random = new Random(seed);
        Path data = folder.resolve("data");
        Path temporary = Files.createDirectory(folder.resolve("tmp"));
        List<String> java = ServerProcess.java("-Djava.io.tmpdir=" + temporary);
        Policy policy =
                Startup.init(data, Logs.settings().build(), Clock.systemUTC()).policy(Optional.empty());
        ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
        long startNanos = 0;
        try {
            for (int round = 0; round < ROUNDS; round++) {
                if (round % 4 == 2) {
                    try (ServerProcess starting = ServerProcess.launch(java, data, Map.of())) {
                        LockSupport.parkNanos(random.nextLong(startNanos));
                        starting.kill();
                    }
                }
                long launched = System.nanoTime();
                try (ServerProcess server =
                        ServerProcess.launch(java, data, Map.of()).awaitReady()) {
                    startNanos = System.nanoTime() - launched;
                    killUnderLoad(server, clients, random);
                }
            }
        } finally {
            clients.shutdown();
        }

        try (Ledger log = Logs.open(data, new TwoClocks(Instant.now()))) {
            LogView view = log.view();
            VerifiedCheckpoint last = policy.verify(view.checkpoint());
            for (ProofFile receipt : receipts) {
                receipt.verifyWithoutQuorum(policy);
                assertThat(view.leaf(receipt.index())).isEqualTo(receipt.leaf());
                checkpoints.add(receipt.checkpoint());
            }
            for (SignedCheckpoint note : checkpoints) {
                last.checkExtends(
                        policy.verify(note),
                        view.consistency(note.checkpoint().head().size(), view.size()));
            }
        }
        long size = Fsck.run(data, (done, total) -> {}).tree().size();
        assertThat(size).as("a retry adds no second entry").isBetween((long) receipts.size(), numbers.get());
        assertThat(temporary).isDirectoryNotContaining("glob:**rocksdb*");
        System.out.printf(
                "%d kills under load: %d receipts, %d checkpoints, %d entries%n",
                ROUNDS, receipts.size(), checkpoints.size(), size);
    }

    private void killUnderLoad(ServerProcess server, Executor clients, Random random) {
        int enough = receipts.size() + 1 + random.nextInt(150);
        List<CompletableFuture<Void>> load = IntStream.range(0, CLIENTS)
                .mapToObj(client -> CompletableFuture.runAsync(() -> submitUntilKilled(server), clients))
                .toList();
        awaitThat(
                "the load is under way",
                () -> receipts.size() >= enough || load.stream().anyMatch(CompletableFuture::isDone));
        LockSupport.parkNanos(random.nextLong(5_000_000));
        server.kill();
        load.forEach(Logs::await);
        assertThat(receipts.size()).as(server.output()).isGreaterThanOrEqualTo(enough);
    }

    private void submitUntilKilled(ServerProcess server) {
        TestAuthor signer = new TestAuthor(Logs.ORIGIN, 0);
        for (int sent = 1; ; sent++) {
            Request request = Optional.ofNullable(unanswered.poll()).orElseGet(() -> {
                long number = numbers.incrementAndGet();
                return number % 10 == 0
                        ? new Request("/v1/statements", pin(number).bytes())
                        : new Request("/v1/anchors", signer.manifest("pack-" + number));
            });
            try {
                if (sent % 5 == 0) {
                    checkpoints.add(
                            SignedCheckpoint.parse(server.get("/checkpoint").body()));
                }
                Answered answer = server.postAsOperator(request.path(), request.body());
                assertThat(answer.status()).as(answer.text()).isIn(200, 201);
                receipts.add(answer.proof());
            } catch (CompletionException killed) {
                unanswered.add(request);
                return;
            }
        }
    }
}
