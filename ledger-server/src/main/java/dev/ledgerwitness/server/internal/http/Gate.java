package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.server.internal.access.Caller;
import dev.ledgerwitness.server.internal.access.Scope;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a private log private. Every request for a route, or for no route, passes here before anything else is done.
 * Only the explorer's own files do not: they are the same for every log, and are what asks a person for a token.
 *
 * @param callers tells who sent an {@code Authorization} header
 */
record Gate(Function<@Nullable String, Caller> callers, boolean isPrivate) {
    /** Whom a route of a private log answers. */
    enum Audience {
        /** A token with the scope {@code read}. Every route has this unless it says otherwise. */
        READERS,
        /** A token of any scope. The handler may ask for more. */
        TOKEN_HOLDERS,
        /** Anyone. The handler must tell nothing of the log to a caller that may not read it. */
        ANYONE
    }

    Caller identify(HttpServerRequest request) {
        return callers.apply(request.getHeader(HttpHeaders.AUTHORIZATION));
    }

    /** Why this caller is turned away, if it is. Without a good token, the answer is the same for every route. */
    Optional<Problem> refusal(Audience audience, Supplier<Caller> who) {
        if (!isPrivate || audience == Audience.ANYONE) {
            return Optional.empty();
        }
        Caller caller = who.get();
        if (!(caller instanceof Caller.Holder)) {
            return Optional.of(
                    Problem.unauthorized(caller, "this log is private, so each request needs a bearer token"));
        }
        return audience == Audience.READERS && !caller.has(Scope.READ)
                ? Optional.of(Problem.unauthorized(caller, "reading this log", Scope.READ))
                : Optional.empty();
    }

    /** Overrides whatever a handler says of caching. */
    void keepFromCaches(HttpServerResponse response) {
        if (isPrivate) {
            response.headersEndHandler(end -> response.headers().set(HttpHeaders.CACHE_CONTROL, Reply.NO_STORE));
        }
    }
}
