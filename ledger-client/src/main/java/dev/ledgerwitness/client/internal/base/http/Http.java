package dev.ledgerwitness.client.internal.base.http;

import dev.ledgerwitness.client.internal.base.text.Durations;
import dev.ledgerwitness.proofs.FormatException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes requests that are bounded in time and size, through the environment's proxy, and tries again after a passing
 * failure. It follows no redirect, so a token goes only where it was sent. Thread-safe.
 */
public final class Http {
    private static final Duration CONNECT_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration DEADLINE = Duration.ofSeconds(30);
    private static final String DEADLINE_VARIABLE = "LEDGER_TIMEOUT";

    /** With this process's proxy and certificate authorities. */
    public static final Http DEFAULT = in(System.getenv());

    /** A reply of any status, with its whole body. */
    public static final class Reply {
        private final int status;
        private final Map<String, List<String>> headers;
        private final byte[] body;
        private final Optional<String> whyNoToken;
        private final String route;

        private Reply(
                int status, Map<String, List<String>> headers, byte[] body, Optional<String> whyNoToken, String route) {
            this.status = status;
            this.headers = headers;
            this.body = body;
            this.whyNoToken = whyNoToken;
            this.route = route;
        }

        public int status() {
            return status;
        }

        public boolean isSuccess() {
            return status / 100 == 2;
        }

        public Optional<String> header(String name) {
            return headers.entrySet().stream()
                    .filter(header -> name.equalsIgnoreCase(header.getKey()))
                    .flatMap(header -> header.getValue().stream())
                    .findFirst();
        }

        /** How long the server asks to be left alone, up to a day. */
        public Optional<Duration> retryAfter() {
            return header("Retry-After")
                    .filter(any -> RetryPolicy.isTransient(status))
                    .flatMap(value -> RetryAfter.parse(value, header("Date"), Instant.now()));
        }

        /** Such as "answered HTTP 403". It names a proxy that may have answered in the server's place. */
        public String inWords() {
            return "answered HTTP " + status + route;
        }

        /** Adds to a refusal's words why the request had no token, if it could have had one. */
        public String withTokenAdvice(String refusal) {
            return whyNoToken
                    .map(advice -> refusal.replaceFirst("\\.$", "") + ". " + advice)
                    .orElse(refusal);
        }

        /** The caller owns the array. */
        public byte[] body() {
            return body;
        }
    }

    private final ProxyVariables proxies;
    private final TlsTrust trust;
    private Duration connectTimeout = CONNECT_TIMEOUT;
    private Duration deadline = DEADLINE;
    private RetryPolicy retries = RetryPolicy.USUAL;
    private Optional<Credentials> credentials = Optional.empty();
    private Optional<AtomicReference<@Nullable NoReply>> silence = Optional.empty();

    private Http(ProxyVariables proxies, TlsTrust trust) {
        this.proxies = proxies;
        this.trust = trust;
    }

    /** With the proxy and the certificate authorities that these variables name. */
    public static Http in(Map<String, String> environment) {
        return new Http(new ProxyVariables(environment), new TlsTrust(environment));
    }

    /** As {@link #in}, with the deadline that the user of a command may have set. */
    public static Http forCommand(Map<String, String> environment) {
        String typed = environment.getOrDefault(DEADLINE_VARIABLE, "");
        try {
            Duration limit = typed.isBlank() ? DEADLINE : Durations.parse(typed);
            if (limit.isZero() || limit.toDays() > 0) {
                throw new FormatException("it must be above zero and under a day, such as 30s");
            }
            return in(environment).within(CONNECT_TIMEOUT, limit);
        } catch (FormatException e) {
            throw e.at(DEADLINE_VARIABLE);
        }
    }

    private Http changed(Consumer<Http> change) {
        Http copy = new Http(proxies, trust);
        copy.connectTimeout = connectTimeout;
        copy.deadline = deadline;
        copy.retries = retries;
        copy.credentials = credentials;
        copy.silence = silence;
        change.accept(copy);
        return copy;
    }

    /** The deadline covers a whole attempt, however slowly its bytes come. No retry starts after the first one's. */
    public Http within(Duration toConnect, Duration inAll) {
        return changed(copy -> {
            copy.connectTimeout = toConnect;
            copy.deadline = inAll;
        });
    }

    /** The same, sending a token with the requests that it was given for. */
    public Http with(Credentials given) {
        return changed(copy -> copy.credentials = Optional.of(given));
    }

    /** For a caller that must count or pace each attempt itself. */
    public Http withoutRetries() {
        return changed(copy -> copy.retries = RetryPolicy.NEVER);
    }

    /** For one command's requests to one server: once a request has timed out, the later ones fail at once. */
    public Http waitingOnlyOnce() {
        return changed(copy -> copy.silence = Optional.of(new AtomicReference<>()));
    }

    /** Lets requests go out again after one has timed out. */
    public void forgetTimeout() {
        silence.ifPresent(noted -> noted.set(null));
    }

    /** Fails with {@link NoReply} if no whole reply of at most {@code limit} bytes comes in time. */
    public Reply get(URI url, int limit) {
        Map<String, String> authorization = authorization(url);
        if (!authorization.isEmpty() && !credentials.orElseThrow().readsNeedToken()) {
            Reply anonymous = request(url, Map.of(), null, limit);
            if (anonymous.status() != HttpURLConnection.HTTP_UNAUTHORIZED) {
                return anonymous;
            }
            credentials.orElseThrow().readWasRefused();
        }
        return request(url, authorization, null, limit);
    }

    /** The request may be sent more than once. */
    public Reply post(URI url, Map<String, String> headers, byte[] body, int limit) {
        Map<String, String> all = new HashMap<>(headers);
        all.putAll(authorization(url));
        return request(url, all, body, limit);
    }

    /** Words that name the proxy which may answer in this server's place, with a space before them, or none. */
    public String route(URI url) {
        return Urls.isTls(url) ? "" : through(proxyFor(url));
    }

    static String through(Optional<ForwardProxy> proxy) {
        return proxy.map(known -> " through " + known).orElse("");
    }

    private Optional<ForwardProxy> proxyFor(URI url) {
        try {
            return proxies.choose(url);
        } catch (FormatException e) {
            throw new NoReply(NoReply.Kind.LASTING, Urls.show(url), e.getMessage(), e);
        }
    }

    private boolean isReadByProxy(URI url) {
        return !Urls.isTls(url) && (proxyFor(url).isPresent() || ProxyVariables.javaHasOneFor(url));
    }

    private Map<String, String> authorization(URI url) {
        return credentials
                .flatMap(held -> held.authorization(url))
                .filter(value -> !isReadByProxy(url))
                .map(value -> Map.of("Authorization", value))
                .orElse(Map.of());
    }

    private Reply request(URI url, Map<String, String> headers, byte @Nullable [] body, int limit) {
        Optional<NoReply> earlier = silence.map(AtomicReference::get);
        if (earlier.isPresent()) {
            throw earlier.get();
        }
        long end = System.nanoTime() + deadline.toNanos();
        for (int attempt = 1; ; attempt++) {
            try {
                Reply reply = attempt(url, headers, body, limit);
                if (!RetryPolicy.isTransient(reply.status())
                        || !pause(retries.pauseAfter(attempt, reply.retryAfter()), end)) {
                    return reply;
                }
            } catch (NoReply e) {
                silence.filter(any -> e.isSilence()).ifPresent(noted -> noted.set(e));
                if (!e.isPassing() || !pause(retries.pauseAfter(attempt, Optional.empty()), end)) {
                    throw e;
                }
            }
        }
    }

    private Reply attempt(URI url, Map<String, String> headers, byte @Nullable [] body, int limit) {
        return new Attempt(url, proxyFor(url), trust, connectTimeout, deadline)
                .run(
                        headers,
                        body,
                        limit,
                        (status, fields, bytes) -> new Reply(
                                status,
                                fields,
                                bytes,
                                credentials
                                        .filter(any -> status >= 400)
                                        .flatMap(held -> held.whyNoneIsSent(url, isReadByProxy(url))),
                                route(url)));
    }

    /** Whether it waited, and another attempt is due. */
    private static boolean pause(Optional<Duration> pause, long end) {
        if (pause.isEmpty() || System.nanoTime() + pause.get().toNanos() - end >= 0) {
            return false;
        }
        try {
            Thread.sleep(pause.get().toMillis());
            return true;
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
