package dev.ledgerwitness.server.internal.http;

import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.function.Function;

/**
 * One operation of the API.
 *
 * @param path as OpenAPI writes it, such as {@code /v1/entries/{index}}. A final {@code {path}} may hold slashes
 * @param parameters the names that its query may have
 * @param audience whom it answers if the log is private
 */
record Route(
        HttpMethod method,
        String path,
        List<String> parameters,
        Gate.Audience audience,
        Function<Exchange, Future<Reply>> handler) {
    /** A read that is quick enough for an event loop. */
    static Route get(String path, Function<Exchange, Reply> handler, String... parameters) {
        return getLater(path, exchange -> Future.succeededFuture(handler.apply(exchange)), parameters);
    }

    static Route getLater(String path, Function<Exchange, Future<Reply>> handler, String... parameters) {
        return new Route(HttpMethod.GET, path, List.of(parameters), Gate.Audience.READERS, handler);
    }

    static Route post(String path, Function<Exchange, Future<Reply>> handler) {
        return new Route(HttpMethod.POST, path, List.of(), Gate.Audience.READERS, handler);
    }

    /** Lets a private log answer more than its readers here. */
    Route openTo(Gate.Audience wider) {
        return new Route(method, path, parameters, wider, handler);
    }

    Route handledBy(Function<Exchange, Future<Reply>> other) {
        return new Route(method, path, parameters, audience, other);
    }

    List<HttpMethod> methods() {
        return method.equals(HttpMethod.GET) ? List.of(HttpMethod.GET, HttpMethod.HEAD) : List.of(method);
    }

    /** The path as Vert.x writes it. */
    String pattern() {
        return path.replace("{path}", "*").replaceAll("\\{(\\w+)}", ":$1");
    }
}
