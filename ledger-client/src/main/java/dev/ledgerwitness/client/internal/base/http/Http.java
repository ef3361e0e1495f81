package dev.ledgerwitness.client.internal.base.http;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.units.ByteSizes;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.zip.GZIPInputStream;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Makes one bounded request. It follows no redirect, so a token goes only where it was sent. Thread-safe.
 *
 * <p>This uses {@link HttpURLConnection} because {@code java.net.http} takes longer to start, and to stop, than a whole
 * verification does.
 */
public final class Http {
    public static final Http DEFAULT = new Http(Duration.ofSeconds(5), Duration.ofSeconds(30));

    /**
     * A server can keep a read from ever returning, as by dripping trailers, so requests run here and the caller keeps
     * the deadline. The cap bounds what such a server can tie up.
     */
    private static final ExecutorService REQUESTS =
            new ThreadPoolExecutor(0, 512, 10, TimeUnit.SECONDS, new SynchronousQueue<>(), task -> {
                Thread thread = new Thread(task, "ledger-http");
                thread.setDaemon(true);
                return thread;
            });

    /** A reply of any status, with its whole body. */
    public static final class Reply {
        private final int status;
        private final Map<String, List<String>> headers;
        private final byte[] body;
        private final Optional<String> whyNoToken;

        private Reply(int status, Map<String, List<String>> headers, byte[] body, Optional<String> whyNoToken) {
            this.status = status;
            this.headers = headers;
            this.body = body;
            this.whyNoToken = whyNoToken;
        }

        public int status() {
            return status;
        }

        public boolean isSuccess() {
            return status / 100 == 2;
        }

        public Optional<String> header(String name) {
            return headers.entrySet().stream()
                    .filter(header -> name.equalsIgnoreCase(header.getKey()))
                    .flatMap(header -> header.getValue().stream())
                    .findFirst();
        }

        /** Adds to a refusal's words why the request had no token, if it could have had one. */
        public String withTokenAdvice(String refusal) {
            return whyNoToken
                    .map(advice -> refusal.replaceFirst("\\.$", "") + ". " + advice)
                    .orElse(refusal);
        }

        /** The caller owns the array. */
        public byte[] body() {
            return body;
        }
    }

    private final Duration connectTimeout;
    private final Duration deadline;
    private final Optional<Credentials> credentials;

    /** The deadline covers the whole exchange, however slowly its bytes come. */
    public Http(Duration connectTimeout, Duration deadline) {
        this(connectTimeout, deadline, Optional.empty());
    }

    private Http(Duration connectTimeout, Duration deadline, Optional<Credentials> credentials) {
        this.connectTimeout = connectTimeout;
        this.deadline = deadline;
        this.credentials = credentials;
    }

    /** The same, sending a token with the requests that it was given for. */
    public Http with(Credentials given) {
        return new Http(connectTimeout, deadline, Optional.of(given));
    }

    /** Fails with {@code log_unreachable} if no whole reply of at most {@code limit} bytes comes in time. */
    public Reply get(URI url, int limit) {
        Map<String, String> authorization = authorization(url);
        if (!authorization.isEmpty() && !credentials.orElseThrow().readsNeedToken()) {
            Reply anonymous = exchange(url, Map.of(), null, limit);
            if (anonymous.status() != HttpURLConnection.HTTP_UNAUTHORIZED) {
                return anonymous;
            }
            credentials.orElseThrow().readWasRefused();
        }
        return exchange(url, authorization, null, limit);
    }

    public Reply post(URI url, Map<String, String> headers, byte[] body, int limit) {
        Map<String, String> all = new HashMap<>(headers);
        all.putAll(authorization(url));
        return exchange(url, all, body, limit);
    }

    private Map<String, String> authorization(URI url) {
        return credentials
                .flatMap(held -> held.authorization(url))
                .map(value -> Map.of("Authorization", value))
                .orElse(Map.of());
    }

    private Reply exchange(URI url, Map<String, String> headers, byte @Nullable [] body, int limit) {
        long end = System.nanoTime() + deadline.toNanos();
        try {
            HttpURLConnection connection = open(url, headers);
            Future<Reply> reply = REQUESTS.submit(() -> {
                int status = send(connection, body);
                Optional<String> whyNoToken =
                        credentials.filter(any -> status >= 400).flatMap(held -> held.whyNoneIsSent(url));
                return new Reply(
                        status, connection.getHeaderFields(), receive(connection, status, limit, end), whyNoToken);
            });
            try {
                return reply.get(deadline.toNanos(), TimeUnit.NANOSECONDS);
            } catch (TimeoutException | InterruptedException e) {
                // Even this can wait for the read in progress.
                REQUESTS.execute(connection::disconnect);
                throw e;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw unreachable(url, "the request was interrupted", e);
        } catch (RejectedExecutionException e) {
            throw unreachable(url, "too many requests are waiting for replies", e);
        } catch (IOException | ExecutionException | TimeoutException e) {
            boolean late = System.nanoTime() - end >= 0;
            Throwable cause = e instanceof ExecutionException ? Objects.requireNonNull(e.getCause()) : e;
            throw unreachable(
                    url, late ? "no whole reply came within " + Durations.format(deadline) : describe(cause), cause);
        }
    }

    private static LedgerException unreachable(URI url, String why, Throwable cause) {
        return new LedgerException(Code.LOG_UNREACHABLE, "the request to " + Urls.show(url) + " failed: " + why, cause);
    }

    private HttpURLConnection open(URI url, Map<String, String> headers) throws IOException {
        HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection();
        connection.setInstanceFollowRedirects(false);
        connection.setConnectTimeout((int) connectTimeout.toMillis());
        connection.setReadTimeout((int) deadline.toMillis());
        connection.setRequestProperty("Accept", "*/*");
        // On this machine compressing costs more than the bytes that it saves.
        connection.setRequestProperty("Accept-Encoding", Urls.isLoopback(url) ? "identity" : "gzip, identity");
        connection.setRequestProperty("User-Agent", "ledger-witness");
        headers.forEach(connection::setRequestProperty);
        return connection;
    }

    private static int send(HttpURLConnection connection, byte @Nullable [] body) throws IOException {
        if (body != null) {
            connection.setDoOutput(true);
            try (OutputStream out = connection.getOutputStream()) {
                out.write(body);
            }
        }
        return connection.getResponseCode();
    }

    private static byte[] receive(HttpURLConnection connection, int status, int limit, long end) throws IOException {
        InputStream raw = status >= 400 ? connection.getErrorStream() : connection.getInputStream();
        if (raw == null) {
            return new byte[0];
        }
        byte[] body;
        try (raw) {
            body = readAll(raw, limit, end);
        }
        long promised = connection.getContentLengthLong();
        if (promised > body.length) {
            throw new IOException("the reply ended after " + body.length + " of its " + promised + " bytes");
        }
        if (!"gzip".equalsIgnoreCase(connection.getContentEncoding())) {
            return body;
        }
        try (InputStream inflated = new GZIPInputStream(new ByteArrayInputStream(body), 1 << 16)) {
            return readAll(inflated, limit, end);
        }
    }

    private static byte[] readAll(InputStream in, int limit, long end) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream(8192);
        byte[] buffer = new byte[16384];
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            if (count > limit - all.size()) {
                throw new IOException("the reply is over the limit of " + ByteSizes.format(limit));
            }
            if (System.nanoTime() - end >= 0) {
                throw new IOException("the deadline passed");
            }
            all.write(buffer, 0, count);
        }
        return all.toByteArray();
    }

    private static String describe(Throwable failure) {
        if (failure instanceof UnknownHostException) {
            return "no such host";
        }
        String message = Text.printable(Objects.requireNonNullElse(failure.getMessage(), "the connection broke"));
        return failure instanceof SSLException ? "TLS failed: " + message : message;
    }
}
