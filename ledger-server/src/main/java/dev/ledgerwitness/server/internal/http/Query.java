package dev.ledgerwitness.server.internal.http;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Encodings;
import dev.ledgerwitness.proofs.internal.Text;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A request's query. A name that the route does not know is refused, since ignoring a filter gives a wrong answer. */
final class Query {
    /** The most items on a page, and the number given unless the client asks for fewer. */
    static final int MAX_PAGE = 1000;

    private final Map<String, List<String>> values;

    Query(@Nullable String query, List<String> known) {
        try {
            values = query == null ? Map.of() : new QueryStringDecoder(query, false).parameters();
        } catch (IllegalArgumentException e) {
            throw new FormatException("the query has a broken percent-encoding");
        }
        values.forEach((name, given) -> {
            if (!known.contains(name)) {
                throw new FormatException("unknown query parameter " + Text.quote(name) + "; this route takes "
                        + (known.isEmpty() ? "none" : String.join(", ", known)));
            }
            if (given.size() > 1) {
                throw new FormatException("the query parameter " + name + " is given more than once");
            }
        });
    }

    boolean has(String name) {
        return values.containsKey(name);
    }

    <T> Optional<T> find(String name, Function<String, T> parser) {
        try {
            return Optional.ofNullable(values.get(name)).map(given -> parser.apply(given.get(0)));
        } catch (FormatException e) {
            throw e.at(name);
        }
    }

    Optional<Long> findNatural(String name) {
        return find(name, Encodings::natural);
    }

    long natural(String name) {
        return findNatural(name).orElseThrow(() -> new FormatException("the query parameter " + name + " is missing"));
    }

    int limit() {
        long limit = findNatural("limit").orElse((long) MAX_PAGE);
        if (limit < 1 || limit > MAX_PAGE) {
            throw new FormatException("limit: a page holds 1 to " + MAX_PAGE + " items, not " + limit);
        }
        return (int) limit;
    }
}
