package dev.ledgerwitness.client.internal.base.http;

import java.net.URI;
import java.util.Optional;

/**
 * The token, if any, for one log. This is the one place that decides whether a request carries it. A write always does.
 * Reads do only once the log has asked, so that a public log, and the caches and buckets that serve it, see no token
 * from its readers. Thread-safe.
 */
public final class Credentials {
    private final String prefix;
    private final Optional<BearerToken> token;
    private final String remedy;
    private volatile boolean readsNeedToken;

    /**
     * Makes credentials that go nowhere but below one URL.
     *
     * @param prefix the URL that the token was given for, or a folder, to which none is sent
     * @param remedy how this user gives a token, in words that follow "No token was sent:"
     */
    public Credentials(String prefix, Optional<BearerToken> token, String remedy) {
        this.prefix = prefix;
        this.token = token;
        this.remedy = remedy;
    }

    /** For the configured log of the {@code ledger} command, and for the Java API. */
    public Credentials(String prefix, Optional<BearerToken> token) {
        this(prefix, token, "set LEDGER_TOKEN, or run ledger init with --token-file");
    }

    /** The {@code Authorization} header that a request to {@code url} may have. */
    Optional<String> authorization(URI url) {
        return tokenFor(url).filter(held -> held.mayTravelTo(url)).map(held -> "Bearer " + held.exposeSecret());
    }

    boolean readsNeedToken() {
        return readsNeedToken;
    }

    void readWasRefused() {
        readsNeedToken = true;
    }

    /** Why a request to {@code url} can carry no token, and what to do about it. */
    Optional<String> whyNoneIsSent(URI url, boolean readByProxy) {
        if (tokenFor(url).isEmpty()) {
            return Optional.of("No token was sent: " + remedy + ". A token goes only to the URL that it was given for");
        }
        if (readByProxy) {
            return Optional.of("Your token was held back, since a proxy could read it in plain HTTP: use https, or add "
                    + Urls.host(url) + " to no_proxy");
        }
        return authorization(url).isPresent()
                ? Optional.empty()
                : Optional.of("Your token was held back, since " + Urls.show(Urls.prefix(prefix))
                        + " is plain HTTP to another machine: use https, or set " + BearerToken.CLEAR_TEXT_VARIABLE
                        + "=1");
    }

    private Optional<BearerToken> tokenFor(URI url) {
        return token.filter(held -> prefix.contains("://")
                && url.toASCIIString()
                        .startsWith(Urls.below(Urls.prefix(prefix), "").toASCIIString()));
    }
}
