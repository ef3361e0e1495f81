package dev.ledgerwitness.server.testing;

import dev.ledgerwitness.server.internal.bucket.Bucket;
import dev.ledgerwitness.server.internal.bucket.Bucket.Condition;
import dev.ledgerwitness.server.internal.bucket.MemoryBucket;
import dev.ledgerwitness.server.internal.bucket.StoredObject;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.net.URI;
import java.nio.file.Path;
import java.time.Clock;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Optional;

/**
 * A {@link MemoryBucket} behind as much of S3 as a running node asks for. Unlike {@link ObjectStore}, it needs no other
 * program and keeps the test's time, which a node must agree with.
 */
public final class MemoryS3 implements AutoCloseable {
    private final Vertx vertx = Vertx.vertx();
    private final MemoryBucket objects;
    private final Clock clock;
    private final Runnable restoreSdk;
    private final int port;

    public MemoryS3(Path folder, Clock clock) {
        this.clock = clock;
        objects = new MemoryBucket(clock::instant);
        restoreSdk = ObjectStore.isolateSdk(folder);
        port = vertx.createHttpServer()
                .requestHandler(request -> request.body().onSuccess(body -> answer(request, body)))
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
    }

    public URI endpoint() {
        return URI.create("http://127.0.0.1:" + port);
    }

    /** @param path such as {@code /BUCKET/PREFIX/tokens} */
    public synchronized void put(String path, byte[] bytes) {
        objects.put(path, bytes, Bucket.Headers.PRIVATE, Condition.NONE);
    }

    private synchronized void answer(HttpServerRequest request, Buffer body) {
        String now = DateTimeFormatter.RFC_1123_DATE_TIME.format(clock.instant().atOffset(ZoneOffset.UTC));
        HttpServerResponse reply = request.response().putHeader("Date", now);
        switch (request.method().name()) {
            case "GET" -> read(objects.get(request.path()), reply);
            case "PUT" ->
                objects.put(request.path(), body.getBytes(), Bucket.Headers.PRIVATE, conditionOf(request))
                        .ifPresentOrElse(
                                version ->
                                        reply.putHeader("ETag", version.tag()).end(),
                                () -> refuse(reply, 412, "PreconditionFailed"));
            case "DELETE" -> {
                objects.delete(request.path());
                reply.setStatusCode(204).end();
            }
            default -> refuse(reply, 501, "NotImplemented");
        }
    }

    private static void read(Optional<StoredObject> found, HttpServerResponse reply) {
        found.ifPresentOrElse(
                object -> reply.putHeader("ETag", object.version().tag()).end(Buffer.buffer(object.bytes())),
                () -> refuse(reply, 404, "NoSuchKey"));
    }

    private static Condition conditionOf(HttpServerRequest request) {
        return Optional.ofNullable(request.getHeader("If-Match"))
                .<Condition>map(Condition.Version::new)
                .orElse(request.headers().contains("If-None-Match") ? Condition.ABSENT : Condition.NONE);
    }

    private static void refuse(HttpServerResponse reply, int status, String code) {
        reply.setStatusCode(status).end("<Error><Code>" + code + "</Code></Error>");
    }

    @Override
    public void close() {
        vertx.close().await();
        restoreSdk.run();
    }
}
