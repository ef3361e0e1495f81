package dev.ledgerwitness.server.internal.explorer;

import dev.ledgerwitness.proofs.crypto.Hash;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Mounts the page at {@code /} and its files under {@code /explorer/}. Thread-safe, so event loops share one. */
public final class ExplorerPages implements Consumer<Router> {
    private static final String PREFIX = "/explorer/";

    /** Has no room for a dot segment or a class file, so nothing else in the jar can be asked for. */
    private static final Pattern FILE = Pattern.compile("(?:[a-z]+/)?[a-z-]+\\.(?:js|css|svg)");

    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "svg", "image/svg+xml");

    /** With Trusted Types required and no policy allowed, the browser itself refuses to turn a string into markup. */
    private static final String CONTENT_SECURITY = "default-src 'none'; script-src 'self'; style-src 'self';"
            + " img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none';"
            + " require-trusted-types-for 'script'; trusted-types 'none'";

    private record Asset(String type, Buffer body, String tag) {}

    /** Holds only files that exist, so requests cannot grow it. */
    private final Map<String, Asset> assets = new ConcurrentHashMap<>();

    @Override
    public void accept(Router router) {
        router.route("/")
                .method(HttpMethod.GET)
                .method(HttpMethod.HEAD)
                .handler(routing -> send(routing, "index.html"));
        router.route(PREFIX + "*")
                .method(HttpMethod.GET)
                .method(HttpMethod.HEAD)
                .handler(this::sendFile);
    }

    private void sendFile(RoutingContext routing) {
        String name = routing.normalizedPath().replaceFirst(PREFIX, "");
        if (FILE.matcher(name).matches()) {
            send(routing, name);
        } else {
            routing.fail(404);
        }
    }

    private void send(RoutingContext routing, String name) {
        Asset asset = assets.computeIfAbsent(name, ExplorerPages::load);
        if (asset == null) {
            routing.fail(404);
            return;
        }
        // Always revalidated, so that an upgrade never leaves a browser with modules of two releases.
        HttpServerResponse response = routing.response()
                .putHeader(HttpHeaders.CACHE_CONTROL, "no-cache")
                .putHeader(HttpHeaders.ETAG, asset.tag())
                .putHeader(HttpHeaders.CONTENT_TYPE, asset.type())
                .putHeader("content-security-policy", CONTENT_SECURITY)
                .putHeader("referrer-policy", "no-referrer")
                .putHeader("x-content-type-options", "nosniff");
        String held = routing.request().getHeader(HttpHeaders.IF_NONE_MATCH);
        if (held != null && held.contains(asset.tag())) {
            response.setStatusCode(304).end();
        } else if (routing.request().method().equals(HttpMethod.HEAD)) {
            response.putHeader(
                            HttpHeaders.CONTENT_LENGTH,
                            Integer.toString(asset.body().length()))
                    .end();
        } else {
            response.end(asset.body());
        }
    }

    private static @Nullable Asset load(String name) {
        try (InputStream in = ExplorerPages.class.getResourceAsStream(name)) {
            if (in == null) {
                return null;
            }
            byte[] body = in.readAllBytes();
            String type = Objects.requireNonNull(TYPES.get(name.substring(name.lastIndexOf('.') + 1)));
            return new Asset(type, Buffer.buffer(body), '"' + Hash.sha256(body).hex() + '"');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
