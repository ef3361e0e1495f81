package dev.ledgerwitness.server.internal.http;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads {@code Accept} and {@code Accept-Encoding}. */
final class AcceptHeaders {
    private static final Pattern WEIGHT = Pattern.compile(";\\s*q=([01](?:\\.[0-9]{0,3})?)", Pattern.CASE_INSENSITIVE);

    private AcceptHeaders() {}

    static boolean acceptsGzip(@Nullable String acceptEncoding) {
        return acceptEncoding != null
                && weight(acceptEncoding, "gzip")
                                .or(() -> weight(acceptEncoding, "*"))
                                .orElse(0.0)
                        > 0;
    }

    /** Whether the client ranks plain text above JSON. */
    static boolean prefersText(@Nullable String accept) {
        return accept != null
                && weight(accept, "text/plain").orElse(0.0)
                        > weight(accept, Reply.JSON).orElse(0.0);
    }

    private static Optional<Double> weight(String header, String name) {
        for (String item : header.split(",", -1)) {
            if (item.split(";", 2)[0].strip().equalsIgnoreCase(name)) {
                Matcher weight = WEIGHT.matcher(item);
                return Optional.of(weight.find() ? Double.parseDouble(weight.group(1)) : 1);
            }
        }
        return Optional.empty();
    }
}
