package dev.ledgerwitness.server.internal.http;

import io.vertx.core.http.HttpConnection;
import java.net.InetAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** What the server knows of one connection. Only its event loop touches it, but for {@link #isClosed}. */
final class Connection {
    /** A client that is still sending a refused body gets this long to notice the refusal. */
    private static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(5);

    private final HttpConnection socket;
    private final InetAddress peer;
    private final long idleNanos;
    private final List<Body> arriving = new ArrayList<>(1);
    private int exchanges;
    private int allowance = ListenerLimits.SMALL_BYTES;
    private long closeAt;
    private volatile boolean closed;

    Connection(HttpConnection socket, InetAddress peer, Duration idle) {
        this.socket = socket;
        this.peer = peer;
        this.idleNanos = idle.toNanos();
        touch();
    }

    InetAddress peer() {
        return peer;
    }

    /** Starts the idle time again. Only whole requests do that, so dripping bytes keeps nothing open. */
    void touch() {
        closeAt = System.nanoTime() + idleNanos;
    }

    void begin() {
        exchanges++;
    }

    void end(boolean abandoned) {
        exchanges--;
        closeAt = System.nanoTime() + (abandoned ? Math.min(LINGER_NANOS, idleNanos) : idleNanos);
    }

    /** Returns whether no other body is arriving on this connection. */
    boolean arriving(Body body) {
        arriving.add(body);
        return arriving.size() == 1;
    }

    void arrived(Body body) {
        arriving.remove(body);
    }

    /** Returns how much of a reply is outside the budget. The streams of an HTTP/2 connection share one allowance. */
    int takeAllowance(int bytes) {
        int taken = Math.min(bytes, allowance);
        allowance -= taken;
        return taken;
    }

    void returnAllowance(int taken) {
        allowance += taken;
    }

    void enforceDeadlines(long now) {
        List.copyOf(arriving).forEach(body -> body.enforceDeadline(now));
        if (exchanges == 0 && now - closeAt > 0) {
            touch();
            socket.close();
        }
    }

    boolean isClosed() {
        return closed;
    }

    void closed() {
        closed = true;
        List.copyOf(arriving).forEach(Body::cutOff);
    }
}
