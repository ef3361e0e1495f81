package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.server.internal.access.Caller;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.ext.web.RoutingContext;
import java.net.InetAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One request, from its head to its reply. Its futures complete on the request's event loop. */
final class Exchange {
    /** About what a request holds while it waits for its turn. */
    private static final int WAITING_READ_BYTES = 1024;

    private final long started = System.nanoTime();
    private final RoutingContext routing;
    private final HttpServerRequest request;
    private final Route route;
    private final Gate gate;
    private final Connection connection;
    private final ListenerLimits limits;
    private final TimeSlicer checks;
    private final TimeSlicer reads;
    private InetAddress client;
    private byte @Nullable [] replayed;
    private @Nullable Body body;
    private @Nullable Caller caller;

    Exchange(
            RoutingContext routing,
            Route route,
            Gate gate,
            Connection connection,
            ListenerLimits limits,
            TimeSlicer checks,
            TimeSlicer reads) {
        this.routing = routing;
        this.request = routing.request();
        this.route = route;
        this.gate = gate;
        this.connection = connection;
        this.limits = limits;
        this.checks = checks;
        this.reads = reads;
        InetAddress peer = connection.peer();
        client = limits.proxies().trusts(peer)
                ? limits.proxies().client(peer, request.headers().getAll("x-forwarded-for"))
                : peer;
    }

    /** The path without its first slash. */
    String path() {
        return routing.normalizedPath().substring(1);
    }

    <T> T pathParameter(String name, Function<String, T> parser) {
        try {
            return parser.apply(routing.pathParam(name));
        } catch (FormatException e) {
            throw e.at(name);
        }
    }

    /** The path and the query, as they were sent. */
    String target() {
        return request.query() == null ? request.path() : request.path() + "?" + request.query();
    }

    Query query() {
        return new Query(request.query(), route.parameters());
    }

    @Nullable
    String header(CharSequence name) {
        return request.getHeader(name);
    }

    Connection connection() {
        return connection;
    }

    InetAddress client() {
        return client;
    }

    /** Takes another node's proven word for the client. Call it before anything is counted against the address. */
    void comesFromNodeFor(InetAddress original) {
        client = original;
        limits.connections().exempt(connection.peer());
    }

    /** Settled once, so that a token which is withdrawn in the meantime has one meaning for the whole request. */
    Caller caller() {
        if (caller == null) {
            caller = gate.identify(request);
        }
        return caller;
    }

    /** Why this caller may not read the log, if it may not. */
    Optional<Problem> refusalToRead() {
        return gate.refusal(Gate.Audience.READERS, this::caller);
    }

    /** @param what names the body in messages, such as "the manifest" */
    Future<byte[]> body(String what, int limit) {
        if (replayed != null) {
            Future<byte[]> again = Future.succeededFuture(replayed);
            replayed = null;
            return again;
        }
        body = new Body(what, limit, client, connection, limits);
        return body.read(request);
    }

    /** Has the next call of {@link #body} give a body that has been read already. */
    void replay(byte[] bytes) {
        replayed = bytes;
    }

    /** Brings a result back from the thread that makes it. A client that leaves cancels nothing. */
    <T> Future<T> await(CompletionStage<T> result) {
        return Future.fromCompletionStage(result, routing.vertx().getOrCreateContext());
    }

    /** Works on a body. A small one takes less time here on the event loop than to hand to a worker and back. */
    <T> CompletableFuture<T> process(byte[] bytes, WorkerPool workers, Function<byte[], T> work) {
        Supplier<T> job = () -> work.apply(bytes);
        return bytes.length <= ListenerLimits.SMALL_BYTES ? checks.run(client, bytes.length, job) : workers.submit(job);
    }

    /** Builds a small reply on the event loop. It takes turns, since reads that miss the page cache add up. */
    Future<Reply> inTurn(Function<Exchange, Reply> reply) {
        return await(reads.run(client, WAITING_READ_BYTES, () -> reply.apply(this)));
    }

    /** Builds a large reply on a worker, and compresses it there if the client takes that. */
    Future<Reply> bulk(WorkerPool workers, Supplier<Reply> reply) {
        boolean gzip = AcceptHeaders.acceptsGzip(header(HttpHeaders.ACCEPT_ENCODING));
        return await(workers.submit(() -> reply.get().compressed(gzip)));
    }

    /** Runs the route's handler if the gate allows, and sends exactly one reply whatever it does. */
    void run(RouteMetrics metrics) {
        connection.begin();
        Future<Reply> outcome;
        try {
            Optional<Problem> refusal = gate.refusal(route.audience(), this::caller);
            outcome = refusal.isPresent()
                    ? Future.failedFuture(refusal.get())
                    : route.handler().apply(this);
        } catch (RuntimeException e) {
            outcome = Future.failedFuture(e);
        }
        outcome.onComplete(
                reply -> finish(reply, metrics),
                failure -> finish(Problem.of(failure).reply(), metrics));
    }

    private void finish(Reply wanted, RouteMetrics metrics) {
        if (body != null) {
            body.release();
        }
        // A client that does not read keeps its reply in our memory, so it counts until it has left.
        int free = connection.takeAllowance(wanted.length());
        int cost = wanted.length() - free;
        boolean fits = cost == 0 || limits.replies().tryTake(client, cost);
        long held = fits ? cost : 0;
        Reply reply = fits ? wanted : Problem.overloaded("large replies").reply();
        boolean abandoned = request.method().equals(HttpMethod.POST) && !request.isEnded();
        if (abandoned && request.version() != HttpVersion.HTTP_2) {
            reply = reply.with(HttpHeaders.CONNECTION, "close");
        }
        connection.end(abandoned);
        metrics.record(reply.status(), System.nanoTime() - started);
        if (request.response().closed()) {
            release(free, held);
        } else {
            reply.sendTo(request).onComplete(sent -> release(free, held));
        }
    }

    private void release(int free, long held) {
        connection.returnAllowance(free);
        limits.replies().release(client, held);
    }
}
