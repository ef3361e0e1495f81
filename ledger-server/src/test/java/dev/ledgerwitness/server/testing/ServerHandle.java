package dev.ledgerwitness.server.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ledgerwitness.proofs.note.Policy;
import dev.ledgerwitness.proofs.note.SignedCheckpoint;
import dev.ledgerwitness.server.internal.access.TokenStore;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** A running server as a test sees it: over HTTP, and through its data directory. */
public abstract class ServerHandle implements AutoCloseable {
    public static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("test.patience", 60));

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    /** Without a final slash. */
    public abstract URI url();

    public abstract Path data();

    @Override
    public abstract void close();

    public Path tokenFile() {
        return new TokenStore(data()).operatorFile();
    }

    public String token() {
        return new TokenStore(data()).operatorSecret().orElseThrow();
    }

    /** The header that sends a token, for {@link #get} and {@link #post}. */
    public static String[] bearer(String token) {
        return new String[] {"Authorization", "Bearer " + token};
    }

    /** Reads with the operator's token if the log is private. */
    private Answered read(String path) {
        Answered open = get(path);
        return open.status() == 401 ? get(path, bearer(token())) : open;
    }

    public Policy policy() {
        return Policy.parse(read("/v1/policy").body());
    }

    public String origin() {
        return policy().origin();
    }

    /** The size of the published tree, from a checkpoint that meets the policy. */
    public long size() {
        return policy().verify(SignedCheckpoint.parse(read("/checkpoint").body()))
                .size();
    }

    /** @param headers names and values, in turn */
    public Answered get(String path, String... headers) {
        return send("GET", path, null, headers);
    }

    public Answered post(String path, byte[] body, String... headers) {
        return send("POST", path, body, headers);
    }

    public Answered postAsOperator(String path, byte[] body) {
        return post(path, body, "Authorization", "Bearer " + token());
    }

    public Answered send(String method, String path, byte[] body, String... headers) {
        return sendAsync(method, path, body, headers).join();
    }

    public CompletableFuture<Answered> sendAsync(String method, String path, byte[] body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url() + path))
                .timeout(PATIENCE)
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofByteArray(body));
        if (headers.length > 0) {
            request.headers(headers);
        }
        return HTTP.sendAsync(request.build(), HttpResponse.BodyHandlers.ofByteArray())
                .thenApply(response ->
                        new Answered(response.statusCode(), response.headers().map(), response.body()));
    }

    /** The value on the first line of {@code /metrics} that starts with {@code series}. */
    public double metric(String series) {
        return get("/metrics")
                .text()
                .lines()
                .filter(line -> line.startsWith(series))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' ') + 1)))
                .findFirst()
                .orElse(Double.NaN);
    }

    /** Waits for something that the server does by itself. */
    public static void await(String what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.getAsBoolean()) {
            assertThat(System.nanoTime() - deadline)
                    .as("still waiting for " + what)
                    .isNegative();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        }
    }
}
