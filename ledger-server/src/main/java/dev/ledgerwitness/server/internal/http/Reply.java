package dev.ledgerwitness.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.internal.json.Json;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.HashMap;
import java.util.Map;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/** A whole response. Nothing changes its body once it is made. */
final class Reply {
    static final String JSON = "application/json";
    static final String TEXT = "text/plain; charset=utf-8";
    static final String BINARY = "application/octet-stream";
    static final String NO_STORE = "no-store";

    private static final String FOREVER = "public, max-age=31536000, immutable";
    private static final CharSequence TYPE_OPTIONS = HttpHeaders.createOptimized("x-content-type-options");
    private static final CharSequence NO_SNIFF = HttpHeaders.createOptimized("nosniff");
    private static final int WORTH_COMPRESSING = 1024;

    private final int status;
    private final String type;
    private final byte[] body;
    private final Map<CharSequence, String> headers;

    private Reply(int status, String type, byte[] body, Map<CharSequence, String> headers) {
        this.status = status;
        this.type = type;
        this.body = body;
        this.headers = headers;
    }

    /** A reply that no cache may keep. */
    static Reply of(int status, String type, byte[] body) {
        return new Reply(status, type, body, Map.of());
    }

    static Reply text(String text) {
        return of(200, TEXT, text.getBytes(UTF_8));
    }

    static Reply json(Json json) {
        return json(200, JSON, json);
    }

    static Reply json(int status, String type, Json json) {
        return of(status, type, (json.compact() + "\n").getBytes(UTF_8));
    }

    Reply with(CharSequence header, String value) {
        Map<CharSequence, String> more = new HashMap<>(headers);
        more.put(header, value);
        return new Reply(status, type, body, more);
    }

    /** Lets caches keep a reply that the append-only tree can never change. */
    Reply immutable() {
        return with(HttpHeaders.CACHE_CONTROL, FOREVER);
    }

    /** Compresses the body if the client takes gzip. Too slow for an event loop. */
    Reply compressed(boolean accepted) {
        Reply varying = with(HttpHeaders.VARY, "Accept-Encoding");
        if (!accepted || body.length < WORTH_COMPRESSING) {
            return varying;
        }
        ByteArrayOutputStream packed = new ByteArrayOutputStream(body.length / 2);
        try (OutputStream out = new FastGzip(packed)) {
            out.write(body);
        } catch (IOException e) {
            throw new AssertionError("writing to memory cannot fail", e);
        }
        return new Reply(status, type, packed.toByteArray(), varying.headers)
                .with(HttpHeaders.CONTENT_ENCODING, "gzip");
    }

    int status() {
        return status;
    }

    int length() {
        return body.length;
    }

    /** Completes once the bytes have left for the client, or cannot. */
    Future<Void> sendTo(HttpServerRequest request) {
        HttpServerResponse response = request.response()
                .setStatusCode(status)
                .putHeader(HttpHeaders.CONTENT_TYPE, type)
                .putHeader(HttpHeaders.CACHE_CONTROL, NO_STORE)
                .putHeader(TYPE_OPTIONS, NO_SNIFF);
        headers.forEach(response::putHeader);
        return request.method().equals(HttpMethod.HEAD)
                ? response.putHeader(HttpHeaders.CONTENT_LENGTH, Integer.toString(body.length))
                        .end()
                : response.end(Buffer.buffer(body));
    }

    /** Most of what is sent is digests, which no greater effort would shrink. */
    private static final class FastGzip extends GZIPOutputStream {
        FastGzip(OutputStream out) throws IOException {
            super(out, 16 * 1024);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
