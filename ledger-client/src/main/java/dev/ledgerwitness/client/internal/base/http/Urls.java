package dev.ledgerwitness.client.internal.base.http;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.regex.Pattern;

/** The addresses of logs, mirrors and witnesses. */
public final class Urls {
    private static final Pattern LOOPBACK = Pattern.compile("localhost|127(\\.[0-9]{1,3}){3}|\\[::1]");

    private Urls() {}

    /** Reads an http or https URL that paths can be added to. The result has no final slash. */
    public static URI prefix(String text) {
        try {
            URI url = new URI(bare(text));
            boolean web = "http".equalsIgnoreCase(url.getScheme()) || "https".equalsIgnoreCase(url.getScheme());
            if (url.getRawUserInfo() != null) {
                throw new FormatException(
                        "the URL of " + Text.quote(url.getHost()) + " must not hold a user or password");
            }
            if (web
                    && url.getHost() != null
                    && url.getPort() <= 0xFFFF
                    && url.getQuery() == null
                    && url.getFragment() == null) {
                return url;
            }
        } catch (URISyntaxException e) {
            throw notAUrl(text);
        }
        throw notAUrl(text);
    }

    /** Whether two prefixes are written alike, but for final slashes. */
    public static boolean isSame(String first, String second) {
        return bare(first).equals(bare(second));
    }

    private static String bare(String prefix) {
        return Text.trim(prefix).replaceFirst("/+$", "");
    }

    private static FormatException notAUrl(String text) {
        return new FormatException(Text.quote(text) + " is not a URL such as https://log.example.com");
    }

    /** {@code path} is ours, with no leading slash, and needs no escaping. */
    public static URI below(URI prefix, String path) {
        return URI.create(prefix.toASCIIString() + "/" + path);
    }

    /** Whether a secret sent here stays out of sight: over TLS, or on this machine. It asks no name server. */
    public static boolean isPrivate(URI url) {
        return "https".equalsIgnoreCase(url.getScheme()) || isLoopback(url);
    }

    static boolean isLoopback(URI url) {
        return LOOPBACK.matcher(url.getHost().toLowerCase(Locale.ROOT)).matches();
    }

    /** Without the query, which in a webhook's URL may be a secret. */
    public static String show(URI url) {
        return Text.printable(url.getScheme() + "://" + url.getRawAuthority() + url.getRawPath());
    }
}
