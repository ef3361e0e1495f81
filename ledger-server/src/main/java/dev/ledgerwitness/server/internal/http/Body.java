package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Reads a request's body, whatever its content type, within a size, a deadline and the shared budget. Bytes count as
 * they arrive, so announcing a large body reserves nothing. Only the request's event loop touches it.
 */
final class Body {
    private final String what;
    private final int limit;
    private final InetAddress client;
    private final Connection connection;
    private final ListenerLimits limits;
    private final long deadline;
    private final int free;

    /** Dropped once complete, or the request would hold its body for as long as it waits for a receipt. */
    private @Nullable Promise<byte[]> result;

    private byte[] bytes = new byte[0];
    private int length;
    private int expected;
    private long charged;

    Body(String what, int limit, InetAddress client, Connection connection, ListenerLimits limits) {
        this.what = what;
        this.limit = limit;
        this.client = client;
        this.connection = connection;
        this.limits = limits;
        deadline = System.nanoTime() + limits.request().toNanos();
        expected = limit;
        // One body on each connection is free, which the cap on connections bounds.
        free = connection.arriving(this) ? ListenerLimits.SMALL_BYTES : 0;
    }

    Future<byte[]> read(HttpServerRequest request) {
        Promise<byte[]> promise = Promise.promise();
        result = promise;
        try {
            checkHeaders(request);
        } catch (FormatException e) {
            fail(e);
            return promise.future();
        }
        request.handler(this::append).exceptionHandler(broken -> cutOff()).endHandler(ended -> finish());
        if (request.headers().contains(HttpHeaders.EXPECT, HttpHeaders.CONTINUE, true)
                && request.version() != HttpVersion.HTTP_1_0) {
            request.response().writeContinue();
        }
        return promise.future();
    }

    private void checkHeaders(HttpServerRequest request) {
        String encoding = request.getHeader(HttpHeaders.CONTENT_ENCODING);
        if (encoding != null && !encoding.equalsIgnoreCase("identity")) {
            throw new FormatException("send " + what + " as it is, not with Content-Encoding " + Text.quote(encoding));
        }
        String stated = request.getHeader(HttpHeaders.CONTENT_LENGTH);
        if (stated != null) {
            long size = statedLength(stated);
            if (size > limit) {
                throw FormatException.tooLarge(what, limit);
            }
            expected = (int) size;
        }
    }

    private static long statedLength(String header) {
        try {
            return Math.max(0, Long.parseLong(header));
        } catch (NumberFormatException e) {
            throw new FormatException("the Content-Length " + Text.quote(header) + " is not a number");
        }
    }

    private void append(Buffer chunk) {
        if (result == null) {
            return;
        }
        int needed = length + chunk.length();
        if (needed > limit) {
            fail(FormatException.tooLarge(what, limit));
        } else if (needed <= bytes.length || grow(needed)) {
            chunk.getBytes(bytes, length);
            length = needed;
        } else {
            fail(Problem.overloaded("large requests"));
        }
    }

    private boolean grow(int needed) {
        int doubled = needed <= free ? Math.min(free, 2 * needed) : 2 * needed;
        int capacity = Math.max(needed, Math.min(expected, doubled));
        long more = Math.max(0, capacity - free) - charged;
        if (more > 0 && !limits.bodies().tryTake(client, more)) {
            return false;
        }
        charged += more;
        bytes = Arrays.copyOf(bytes, capacity);
        return true;
    }

    private void finish() {
        byte[] whole = length == bytes.length ? bytes : Arrays.copyOf(bytes, length);
        detach().ifPresent(promise -> promise.complete(whole));
    }

    void enforceDeadline(long now) {
        if (now - deadline > 0) {
            fail(new Problem(
                    408,
                    "request_timeout",
                    what + " did not arrive within " + limits.request().toMillis() + " ms; send it again"));
        }
    }

    void cutOff() {
        fail(new FormatException(what + " was cut off, or its transfer encoding is broken"));
    }

    private void fail(RuntimeException cause) {
        detach().ifPresent(promise -> promise.fail(cause));
    }

    private Optional<Promise<byte[]>> detach() {
        Optional<Promise<byte[]>> pending = Optional.ofNullable(result);
        result = null;
        connection.arrived(this);
        bytes = new byte[0];
        length = 0;
        return pending;
    }

    /** Gives the bytes back to the budget, once nothing holds them. */
    void release() {
        limits.bodies().release(client, charged);
        charged = 0;
    }
}
