package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.Code;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import dev.ledgerwitness.server.internal.config.Address;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.Http2Settings;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.SocketAddress;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;

/** A bound socket, whose connections are shared out among event loops. */
final class Listener {
    private static final int MAX_STREAMS = 32;
    private static final int MAX_CHUNK_BYTES = 64 * 1024;
    private static final int BACKLOG = 4096;
    private static final long SWEEP_MILLIS = 250;

    /** How long a handler may take before its connection counts as stalled. */
    private static final Duration HANDLING_TIME = Duration.ofSeconds(60);

    /** Vert.x gives all servers that ask for one negative port the same free one. */
    private static final AtomicInteger FREE_PORTS = new AtomicInteger();

    private final List<HttpServer> servers = new CopyOnWriteArrayList<>();
    private final Address address;

    /** Returns once the socket accepts connections. */
    Listener(
            Vertx vertx,
            Address wanted,
            Optional<PemKeyCertOptions> tls,
            ListenerLimits limits,
            int loops,
            Supplier<EventLoop> newLoop) {
        HttpServerOptions options = options(limits);
        tls.ifPresent(pem -> options.setSsl(true).setUseAlpn(true).setKeyCertOptions(pem));
        int port = wanted.port() == 0 ? FREE_PORTS.decrementAndGet() : wanted.port();
        try {
            SocketAddress socket = port < 0
                    ? SocketAddress.sharedRandomPort(-port, resolve(wanted))
                    : SocketAddress.inetSocketAddress(port, resolve(wanted));
            for (int i = 0; i < loops; i++) {
                vertx.deployVerticle(context -> listen(vertx, options, socket, newLoop.get()))
                        .toCompletionStage()
                        .toCompletableFuture()
                        .join();
            }
        } catch (CompletionException e) {
            throw cannotListen(
                    wanted,
                    String.valueOf(Objects.requireNonNullElse(e.getCause(), e).getMessage()),
                    e);
        }
        address = new Address(wanted.host(), servers.get(0).actualPort());
    }

    private static String resolve(Address wanted) {
        try {
            return InetAddress.getByName(wanted.host()).getHostAddress();
        } catch (UnknownHostException e) {
            throw cannotListen(wanted, "unknown host", e);
        }
    }

    private static LedgerException cannotListen(Address address, String reason, Throwable cause) {
        return new LedgerException(
                Code.BAD_USAGE,
                "cannot listen on " + address + ": " + Text.printable(reason.toLowerCase(Locale.ROOT))
                        + "; stop what uses that address, or choose another (port 0 picks a free one)",
                cause);
    }

    private Future<HttpServer> listen(Vertx vertx, HttpServerOptions options, SocketAddress socket, EventLoop loop) {
        vertx.setPeriodic(SWEEP_MILLIS, timer -> loop.enforceDeadlines());
        return loop.serve(vertx.createHttpServer(options)).listen(socket).onSuccess(servers::add);
    }

    private static HttpServerOptions options(ListenerLimits limits) {
        // An orderly close waits for unsent bytes, so only this timeout ends a client that has stopped reading.
        Duration stalled = limits.idle().plus(limits.request()).plus(HANDLING_TIME);
        return new HttpServerOptions()
                .setHttp2ClearTextEnabled(false)
                // Under TLS Vert.x refuses a version that is not listed, and proxies often speak 1.0.
                .setAlpnVersions(List.of(HttpVersion.HTTP_2, HttpVersion.HTTP_1_1, HttpVersion.HTTP_1_0))
                .setInitialSettings(new Http2Settings()
                        .setMaxConcurrentStreams(MAX_STREAMS)
                        .setMaxHeaderListSize(EventLoop.MAX_LINE_BYTES + EventLoop.MAX_HEADER_BYTES))
                .setPerFrameWebSocketCompressionSupported(false)
                .setPerMessageWebSocketCompressionSupported(false)
                .setMaxInitialLineLength(EventLoop.MAX_LINE_BYTES)
                .setMaxHeaderSize(EventLoop.MAX_HEADER_BYTES)
                .setMaxChunkSize(MAX_CHUNK_BYTES)
                .setAcceptBacklog(BACKLOG)
                .setWriteIdleTimeout((int) stalled.toSeconds());
    }

    /** The address with its real port. */
    Address address() {
        return address;
    }

    /** Stops accepting, and completes when the requests in flight are answered or the time is up. */
    Future<?> drain(Duration timeout) {
        return Future.join(
                servers.stream().map(server -> server.shutdown(timeout)).toList());
    }
}
