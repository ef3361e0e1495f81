package dev.ledgerwitness.server.internal.http;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.ConnectionPoolTooBusyException;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import java.net.URI;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Passes requests of one kind to the writer. Each kind has its own connections, so that none can crowd out another. */
final class WriterClient {
    /** The writer did not answer, or is not the writer. It may have acted on the request all the same. */
    static final class NoAnswer extends RuntimeException {
        private static final long serialVersionUID = 1;

        NoAnswer() {
            super(null, null, false, false);
        }
    }

    /** What a node that is not the writer answers another node. No client ever gets it. */
    static final int MISDIRECTED = 421;

    private static final int CONNECT_MILLIS = 2000;
    private static final long CHECK_MILLIS = 100;
    private static final List<String> PASSED_ON = List.of("authorization", "accept", "accept-encoding");
    private static final List<String> PASSED_BACK =
            List.of("cache-control", "content-encoding", "vary", "retry-after", "www-authenticate");

    private final Vertx vertx;
    private final String what;
    private final HttpClient client;
    private final Counter answered;
    private final Counter unanswered;

    /**
     * @param waiting how many requests may wait for a connection
     * @param idle how long the writer keeps an idle connection open
     */
    WriterClient(Vertx vertx, String what, int connections, int waiting, Duration idle, MeterRegistry metrics) {
        this.vertx = vertx;
        this.what = what;
        this.client = vertx.createHttpClient(
                new HttpClientOptions().setConnectTimeout(CONNECT_MILLIS).setKeepAliveTimeout((int)
                        Math.max(1, idle.toSeconds() / 2)),
                new PoolOptions().setHttp1MaxSize(connections).setMaxWaitQueueSize(waiting));
        this.answered = counter("answered", metrics);
        this.unanswered = counter("unanswered", metrics);
    }

    private Counter counter(String outcome, MeterRegistry metrics) {
        return Counter.builder("ledger.cluster.forwarded")
                .description("Requests that this node passed to the writer")
                .tags("kind", what, "outcome", outcome)
                .register(metrics);
    }

    /**
     * Fails with {@link NoAnswer}, on the exchange's event loop.
     *
     * @param voucher the value of {@link Voucher#HEADER}
     * @param giveUp asked now and then, since a writer that is paused neither answers nor hangs up
     */
    Future<Reply> send(URI writer, Exchange exchange, String voucher, byte @Nullable [] body, BooleanSupplier giveUp) {
        boolean tls = writer.getScheme().equals("https");
        RequestOptions options = new RequestOptions()
                .setMethod(body == null ? HttpMethod.GET : HttpMethod.POST)
                .setSsl(tls)
                .setHost(writer.getHost().replaceAll("[\\[\\]]", ""))
                .setPort(writer.getPort() >= 0 ? writer.getPort() : tls ? 443 : 80)
                .setURI(writer.getRawPath() + exchange.target())
                .putHeader(Voucher.HEADER, voucher);
        PASSED_ON.forEach(
                name -> Optional.ofNullable(exchange.header(name)).ifPresent(value -> options.putHeader(name, value)));

        Promise<Reply> outcome = Promise.promise();
        // A failure is reported by the response's future. With no handler, Vert.x would log it too.
        Future<HttpClientRequest> request = client.request(options).map(open -> open.exceptionHandler(failure -> {}));
        long watch = vertx.setPeriodic(CHECK_MILLIS, timer -> {
            if (giveUp.getAsBoolean() && outcome.tryFail(new NoAnswer())) {
                // A reply may still come on that connection, so it must never carry another request.
                request.onSuccess(open -> open.connection().close());
            }
        });
        request.compose(open ->
                        outcome.future().isComplete() ? Future.failedFuture(new NoAnswer()) : exchangeWith(open, body))
                .onComplete(
                        outcome::tryComplete,
                        failure -> outcome.tryFail(
                                failure instanceof ConnectionPoolTooBusyException
                                        ? Problem.overloaded(what)
                                        : new NoAnswer()));
        return outcome.future().andThen(result -> {
            vertx.cancelTimer(watch);
            (result.succeeded() ? answered : unanswered).increment();
        });
    }

    private static Future<Reply> exchangeWith(HttpClientRequest request, byte @Nullable [] body) {

        return (body == null ? request.send() : request.send(Buffer.buffer(body)))
                .compose(response -> response.body().map(bytes -> reply(response, bytes)));
    }

    private static Reply reply(HttpClientResponse response, Buffer body) {
        // The writer sends neither of the others, so they are a proxy's word that it cannot be reached.
        if (List.of(MISDIRECTED, 502, 504).contains(response.statusCode())) {
            throw new NoAnswer();
        }
        String type = Objects.requireNonNullElse(response.getHeader(HttpHeaders.CONTENT_TYPE), Reply.BINARY);
        Reply reply = Reply.of(response.statusCode(), type, body.getBytes());
        for (String name : PASSED_BACK) {
            String value = response.getHeader(name);
            reply = value == null ? reply : reply.with(name, value);
        }
        return reply;
    }
}
