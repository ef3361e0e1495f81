package dev.ledgerwitness.server.internal.log;

import static dev.ledgerwitness.server.internal.log.Logs.digest;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.ledgerwitness.proofs.crypto.Hash;
import dev.ledgerwitness.proofs.merkle.ConsistencyProof;
import dev.ledgerwitness.proofs.merkle.TreeHead;
import dev.ledgerwitness.proofs.note.Checkpoint;
import dev.ledgerwitness.proofs.note.NoteSigner;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;

/** A witness on loopback that checks consistency as a real one does, and misbehaves when told. */
final class FakeWitness implements AutoCloseable {
    enum Mood {
        HONEST,
        DOWN,
        HANGING,
        FORGING,
        BABBLING,
        BOASTING
    }

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final CompletableFuture<Void> awake = new CompletableFuture<>();
    private final HttpServer server;
    private final List<NoteSigner> signers;
    final AtomicInteger requests = new AtomicInteger();
    final AtomicInteger submissions = new AtomicInteger();
    volatile Duration delay = Duration.ZERO;

    /** The status, a space and the body of every reply to {@code add-checkpoint}, if not null. */
    volatile String refusal;

    volatile Map<String, String> headers = Map.of();
    volatile Mood mood = Mood.HONEST;
    volatile boolean servesCheckpoint = true;
    private SignedCheckpoint newest;

    FakeWitness(NoteSigner... signers) throws IOException {
        this.signers = List.of(signers);
        server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setExecutor(threads);
        server.createContext("/", this::handle);
        server.start();
    }

    LogSettings.Witness setting() {
        return settings().get(0);
    }

    List<LogSettings.Witness> settings() {
        URI url = URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/w");
        return signers.stream()
                .map(signer -> new LogSettings.Witness(signer.key(), url))
                .toList();
    }

    /** Answers again, having meanwhile been shown a checkpoint by someone else. */
    synchronized void wakeHavingSeen(SignedCheckpoint note) {
        newest = note;
        mood = Mood.HONEST;
        awake.complete(null);
    }

    private void handle(HttpExchange exchange) throws IOException {
        String request = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
        requests.incrementAndGet();
        if (mood == Mood.HANGING) {
            awake.join();
        }
        String path = exchange.getRequestURI().getPath();
        boolean isSubmission = path.endsWith("/add-checkpoint");
        String refused = isSubmission ? refusal : null;
        if (isSubmission) {
            submissions.incrementAndGet();
            new CompletableFuture<>()
                    .completeOnTimeout(this, delay.toMillis(), TimeUnit.MILLISECONDS)
                    .join();
        }
        String reply = refused == null ? answer(path, request) : refused;
        headers.forEach(exchange.getResponseHeaders()::set);
        byte[] body = reply.substring(4).getBytes(UTF_8);
        exchange.sendResponseHeaders(Integer.parseInt(reply.substring(0, 3)), body.length == 0 ? -1 : body.length);
        exchange.getResponseBody().write(body);
        exchange.close();
    }

    private synchronized String answer(String path, String request) {
        if (mood == Mood.DOWN) {
            return "503 down";
        } else if (path.equals("/w/" + digest(Logs.ORIGIN).hex() + "/checkpoint")
                && servesCheckpoint
                && newest != null) {
            return "200 " + newest.text();
        } else if (!path.equals("/w/add-checkpoint")) {
            return "404 none";
        }
        String[] parts = request.split("\n\n", 2);
        SignedCheckpoint note = SignedCheckpoint.parse(parts[1].getBytes(UTF_8));
        TreeHead old = newest == null ? TreeHead.EMPTY : newest.checkpoint().head();
        if (mood == Mood.BOASTING || !parts[0].lines().findFirst().orElseThrow().equals("old " + old.size())) {
            return "409 " + (mood == Mood.BOASTING ? 1_000_000 : old.size()) + "\n";
        } else if (!new ConsistencyProof(
                        parts[0].lines().skip(1).map(Hash::fromBase64).toList())
                .proves(old, note.checkpoint().head())) {
            return "422 inconsistent";
        }
        newest = note;
        Checkpoint signed = mood == Mood.FORGING ? new Checkpoint("other", old) : note.checkpoint();
        return "200 "
                + (mood == Mood.BABBLING
                        ? "<html>"
                        : signers.stream()
                                .map(signer -> signer.sign(signed, Logs.START).toString())
                                .collect(Collectors.joining("\n")))
                + "\n";
    }

    @Override
    public void close() {
        awake.complete(null);
        server.stop(0);
        threads.shutdown();
    }
}
