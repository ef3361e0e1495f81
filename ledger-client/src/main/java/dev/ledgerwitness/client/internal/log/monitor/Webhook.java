package dev.ledgerwitness.client.internal.log.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.client.internal.base.http.Http;
import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.LedgerException;
import dev.ledgerwitness.proofs.internal.Text;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Posts events, and backs off while that fails. The URL's path and query are often secret, so no message has them. */
public final class Webhook {

    private static final int MAX_REPLY_BYTES = 1 << 20;
    private static final Duration FIRST_PAUSE = Duration.ofMillis(250);
    private static final Duration SHORT_PAUSE = Duration.ofSeconds(1);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(5);

    private final URI url;
    private final Http http;
    private final String name;
    private Optional<String> failure = Optional.empty();
    private Duration pause = Duration.ZERO;

    private long failedAt;

    Webhook(URI url, Http http) {
        // The outbox sends an event again for as long as it takes, between passes.
        this.http = http.within(Duration.ofSeconds(5), Duration.ofSeconds(10)).withoutRetries();
        this.url = url;
        this.name = "the webhook at " + Text.printable(url.getRawAuthority());
    }

    public static URI parseUrl(String text) {
        try {
            URI url = new URI(Text.trim(text));
            Urls.prefix(url.getScheme() + "://" + Objects.requireNonNullElse(url.getRawAuthority(), ""));
            return new URI(url.toASCIIString());
        } catch (URISyntaxException | FormatException e) {
            throw new FormatException(
                    "the webhook must be a URL such as https://hooks.example.com/ledger, with no user or password");
        }
    }

    /** Whether the receiver took the event. */
    boolean post(Event event) {
        Duration asked = Duration.ZERO;
        try {
            Http.Reply reply = http.post(
                    url,
                    Map.of("Content-Type", "application/json", "Idempotency-Key", event.id()),
                    event.json().compact().getBytes(UTF_8),
                    MAX_REPLY_BYTES);
            failure = reply.isSuccess() ? Optional.empty() : Optional.of(name + " " + reply.inWords());
            asked = reply.retryAfter().orElse(Duration.ZERO);
        } catch (LedgerException e) {
            failure = Optional.of(withoutSecrets(e.getMessage()));
        }
        if (failure.isEmpty()) {
            pause = Duration.ZERO;
            return true;
        }
        failedAt = System.nanoTime();
        Duration backoff = pause.isZero() ? FIRST_PAUSE : pause.multipliedBy(2);
        pause = Collections.min(List.of(Collections.max(List.of(backoff, asked)), LONGEST_PAUSE));
        return false;
    }

    /** The URL can be anywhere in a message, whole or in parts, since the JDK and the receiver add words of their own. */
    private String withoutSecrets(String message) {
        String safe = message.replace(url.toString(), name).replace(Urls.show(url), name);
        for (String part : Arrays.asList(url.getRawQuery(), url.getQuery(), url.getRawPath(), url.getPath())) {
            if (part != null && part.length() > 1) {
                safe = safe.replace(part, "(hidden)");
            }
        }
        return safe;
    }

    /** Why the last post failed. */
    Optional<String> failure() {
        return failure;
    }

    boolean isDue() {
        return failure.isEmpty() || System.nanoTime() - failedAt >= pause.toNanos();
    }

    /** Waits out the pause, unless it has grown long. */
    boolean awaitShortPause() {
        if (pause.compareTo(SHORT_PAUSE) > 0) {
            return false;
        }
        try {
            Thread.sleep(pause.toMillis());
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
