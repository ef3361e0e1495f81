package dev.ledgerwitness.client.internal.base.http;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.proofs.internal.units.ByteSizes;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.NoRouteToHostException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.net.UnknownHostException;
import java.time.Duration;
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
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import javax.net.ssl.HttpsURLConnection;
import org.jspecify.annotations.Nullable;

/**
 * One attempt at a request, within a deadline.
 *
 * <p>This uses {@link HttpURLConnection} because {@code java.net.http} takes longer to start, and to stop, than a whole
 * verification does.
 */
final class Attempt {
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

    /** Java's words for a proxy's refusal of {@code CONNECT}. It gives the status in no other way. */
    private static final Pattern TUNNEL_REFUSED = Pattern.compile("Unable to tunnel through proxy.* ([0-9]{3})\\b");

    /** The least that a usual gateway accepts. */
    private static final int LARGE_BODY = 1 << 20;

    /** Makes a reply of its parts. */
    interface Receiver {
        Http.Reply accept(int status, Map<String, List<String>> headers, byte[] body);
    }

    private static final class Unusable extends IOException {
        private static final long serialVersionUID = 1;

        Unusable(String why) {
            super(why);
        }
    }

    private final URI url;
    private final Optional<ForwardProxy> proxy;
    private final TlsTrust trust;
    private final Duration connectTimeout;
    private final Duration deadline;
    private final long end;
    private volatile @Nullable HttpURLConnection opened;

    Attempt(URI url, Optional<ForwardProxy> proxy, TlsTrust trust, Duration connectTimeout, Duration deadline) {
        this.url = url;
        this.proxy = proxy;
        this.trust = trust;
        this.connectTimeout = connectTimeout;
        this.deadline = deadline;
        this.end = System.nanoTime() + deadline.toNanos();
    }

    /** Posts {@code body}, if there is one. Fails with {@link NoReply}. */
    Http.Reply run(Map<String, String> headers, byte @Nullable [] body, int limit, Receiver receiver) {
        try {
            Future<Http.Reply> reply = REQUESTS.submit(() -> {
                HttpURLConnection connection = open(headers);
                int status = send(connection, body);
                if (status == HttpURLConnection.HTTP_PROXY_AUTH && proxy.isPresent() && !Urls.isTls(url)) {
                    connection.disconnect();
                    throw new Unusable(proxy.get().whyLoginFailed());
                }
                return receiver.accept(status, connection.getHeaderFields(), receive(connection, status, limit));
            });
            try {
                return reply.get(deadline.toNanos(), TimeUnit.NANOSECONDS);
            } catch (TimeoutException | InterruptedException e) {
                // Even this can wait for the read in progress.
                Optional.ofNullable(opened).ifPresent(connection -> REQUESTS.execute(connection::disconnect));
                throw e;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw noReply(NoReply.Kind.LASTING, "the request was interrupted", e);
        } catch (RejectedExecutionException e) {
            throw noReply(NoReply.Kind.LASTING, "too many requests are waiting for replies", e);
        } catch (ExecutionException | TimeoutException e) {
            Throwable cause = e instanceof ExecutionException ? Objects.requireNonNull(e.getCause()) : e;
            throw System.nanoTime() - end >= 0
                    ? noReply(NoReply.Kind.SILENCE, "no whole reply came within " + Durations.format(deadline), cause)
                    : explain(cause, body == null ? 0 : body.length);
        }
    }

    private HttpURLConnection open(Map<String, String> headers) throws IOException {
        HttpURLConnection connection = proxy.isPresent()
                ? proxy.get().open(url)
                : (HttpURLConnection) url.toURL().openConnection();
        opened = connection;
        if (connection instanceof HttpsURLConnection secure) {
            trust.apply(secure, Urls.host(url));
        }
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

    private int send(HttpURLConnection connection, byte @Nullable [] body) throws IOException {
        connection.setDoOutput(body != null);
        // Otherwise a failure to connect is met twice, and a proxy's refusal of a tunnel passes for a reply.
        connection.connect();
        if (Urls.isTls(url)) {
            ForwardProxy.tunnelIsOpen();
        }
        if (body != null) {
            try (OutputStream out = connection.getOutputStream()) {
                out.write(body);
            }
        }
        return connection.getResponseCode();
    }

    private byte[] receive(HttpURLConnection connection, int status, int limit) throws IOException {
        InputStream raw = status >= 400 ? connection.getErrorStream() : connection.getInputStream();
        if (raw == null) {
            return new byte[0];
        }
        byte[] body;
        try (raw) {
            body = readAll(raw, limit);
        }
        long promised = connection.getContentLengthLong();
        if (promised > body.length) {
            throw new IOException("the reply ended after " + body.length + " of its " + promised + " bytes");
        }
        if (!"gzip".equalsIgnoreCase(connection.getContentEncoding())) {
            return body;
        }
        try (InputStream inflated = new GZIPInputStream(new ByteArrayInputStream(body), 1 << 16)) {
            return readAll(inflated, limit);
        } catch (IOException e) {
            throw new Unusable(words(e));
        }
    }

    private byte[] readAll(InputStream in, int limit) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream(8192);
        byte[] buffer = new byte[16384];
        for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
            if (count > limit - all.size()) {
                throw new Unusable("the reply is over the limit of " + ByteSizes.format(limit));
            }
            if (System.nanoTime() - end >= 0) {
                throw new IOException("the deadline passed");
            }
            all.write(buffer, 0, count);
        }
        return all.toByteArray();
    }

    private NoReply explain(Throwable cause, int sent) {
        String words = words(cause);
        Matcher tunnel = TUNNEL_REFUSED.matcher(words);
        if (tunnel.find()) {
            int status = Integer.parseInt(tunnel.group(1));
            return noReply(
                    RetryPolicy.isTransient(status) ? NoReply.Kind.PASSING : NoReply.Kind.LASTING,
                    proxy.filter(any -> status == HttpURLConnection.HTTP_PROXY_AUTH
                                    || status == HttpURLConnection.HTTP_UNAUTHORIZED)
                            .map(ForwardProxy::whyLoginFailed)
                            .orElse("the proxy answered HTTP " + status
                                    + "; if this host needs no proxy, add it to no_proxy"),
                    cause);
        } else if (cause instanceof SocketTimeoutException) {
            return noReply(
                    NoReply.Kind.SILENCE, "no connection was made within " + Durations.format(connectTimeout), cause);
        } else if (cause instanceof UnknownHostException) {
            return noReply(
                    NoReply.Kind.LASTING, proxy.isPresent() ? "the proxy's name is not known" : "no such host", cause);
        }
        Optional<String> tls = trust.explain(cause);
        boolean cutOff = cause.getCause() instanceof SocketException || cause.getCause() instanceof EOFException;
        if (words.startsWith("HTTPS hostname wrong") || words.startsWith("Wrong HTTPS hostname")) {
            return noReply(
                    NoReply.Kind.LASTING, "TLS failed: its certificate is not issued for " + Urls.host(url), cause);
        } else if (tls.isPresent()) {
            return noReply(cutOff ? NoReply.Kind.PASSING : NoReply.Kind.LASTING, tls.get(), cause);
        }
        if (!(cause instanceof IOException)
                || cause instanceof Unusable
                || cause instanceof ConnectException
                || cause instanceof NoRouteToHostException) {
            return noReply(NoReply.Kind.LASTING, words, cause);
        }
        String hint = sent < LARGE_BODY ? "" : "; a gateway may hang up on a request of " + ByteSizes.format(sent);
        return noReply(NoReply.Kind.PASSING, words + hint, cause);
    }

    private static String words(Throwable failure) {
        return Text.printable(Objects.requireNonNullElse(failure.getMessage(), "the connection broke"));
    }

    private NoReply noReply(NoReply.Kind kind, String why, Throwable cause) {
        return new NoReply(kind, Urls.show(url) + Http.through(proxy), why, cause);
    }
}
