package dev.ledgerwitness.client.internal.base.http;

import dev.ledgerwitness.proofs.FormatException;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.URI;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Chooses a request's proxy from the environment variables that curl reads. Thread-safe. */
final class ProxyVariables {
    private final Map<String, String> environment;

    /** Java reuses a connection only with the same authenticator, so each variable is parsed once. */
    private final Map<String, ForwardProxy> parsed = new ConcurrentHashMap<>();

    ProxyVariables(Map<String, String> environment) {
        this.environment = environment;
        // This must come before the program's first request, whichever way that one goes.
        if (Stream.of("https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY")
                .anyMatch(name -> environment.getOrDefault(name, "").contains("@"))) {
            ForwardProxy.allowPasswordsForTunnels();
        }
    }

    /**
     * Empty where Java's own settings decide, which by default is to connect directly.
     *
     * @throws FormatException if the variable that applies cannot be used
     */
    Optional<ForwardProxy> choose(URI url) {
        String scheme = url.getScheme().toLowerCase(Locale.ROOT);
        Optional<String> variable = variableFor(scheme);
        if (variable.isEmpty()
                || System.getProperty(scheme + ".proxyHost") != null
                || System.getProperty("socksProxyHost") != null
                || firstSet("no_proxy", "NO_PROXY")
                        .filter(name -> NoProxy.matches(valueOf(name), Urls.host(url)))
                        .isPresent()) {
            return Optional.empty();
        }
        try {
            // To a proxy on another machine, "localhost" is not the host that was meant.
            return Optional.of(parsed.computeIfAbsent(variable.get(), name -> ForwardProxy.parse(name, valueOf(name))))
                    .filter(proxy -> proxy.isOnThisMachine() || !Urls.isLoopback(url));
        } catch (FormatException e) {
            if (Urls.isLoopback(url)) {
                return Optional.empty();
            }
            throw e;
        }
    }

    /** Whether Java's own settings send a request to this URL through a proxy. */
    static boolean javaHasOneFor(URI url) {
        ProxySelector selector = ProxySelector.getDefault();
        return selector != null && selector.select(url).stream().anyMatch(way -> way.type() != Proxy.Type.DIRECT);
    }

    private Optional<String> variableFor(String scheme) {
        if (scheme.equals("https")) {
            return firstSet("https_proxy", "HTTPS_PROXY", "all_proxy", "ALL_PROXY");
        }
        // A CGI program's caller can set HTTP_PROXY with a header. That is why curl never reads it.
        return environment.containsKey("REQUEST_METHOD")
                ? firstSet("http_proxy", "all_proxy", "ALL_PROXY")
                : firstSet("http_proxy", "HTTP_PROXY", "all_proxy", "ALL_PROXY");
    }

    private Optional<String> firstSet(String... names) {
        return Stream.of(names).filter(name -> !valueOf(name).isEmpty()).findFirst();
    }

    private String valueOf(String name) {
        return environment.getOrDefault(name, "").strip();
    }
}
