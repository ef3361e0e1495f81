package dev.ledgerwitness.client.internal.base.http;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The addresses of logs, mirrors and witnesses. */
public final class Urls {
    private static final Pattern LOOPBACK = Pattern.compile("localhost|127(\\.[0-9]{1,3}){3}|\\[::1]");

    /** {@link URI} finds no host in a name with an underscore, such as Compose gives its containers. */
    private static final Pattern UNDERSCORED =
            Pattern.compile("(?=.*_)((?!\\.|.*\\.\\.)[A-Za-z0-9_.-]+)(?::([0-9]{1,5}))?");

    private Urls() {}

    /** Reads an http or https URL that paths can be added to. The result has no final slash. */
    public static URI prefix(String text) {
        try {
            URI url = new URI(bare(text));
            boolean web = "http".equalsIgnoreCase(url.getScheme()) || "https".equalsIgnoreCase(url.getScheme());
            String authority = Objects.requireNonNullElse(url.getRawAuthority(), "");
            if (authority.contains("@")) {
                throw new FormatException(
                        "the URL of " + Text.quote(authority.substring(authority.lastIndexOf('@') + 1))
                                + " must not hold a user or password");
            }
            if (web && hasHost(url) && url.getQuery() == null && url.getFragment() == null) {
                return url;
            }
        } catch (URISyntaxException e) {
            throw notAUrl(text);
        }
        throw notAUrl(text);
    }

    /** Whether the URL names a host, with a port that is in range if it has one. */
    public static boolean hasHost(URI url) {
        if (url.getHost() != null) {
            return url.getPort() <= 0xFFFF;
        }
        Matcher parts = UNDERSCORED.matcher(Objects.requireNonNullElse(url.getRawAuthority(), ""));
        return parts.matches() && (parts.group(2) == null || Integer.parseInt(parts.group(2)) <= 0xFFFF);
    }

    /** The host of a URL that {@linkplain #hasHost has one}. An IPv6 address keeps its brackets. */
    public static String host(URI url) {
        return url.getHost() != null ? url.getHost() : url.getRawAuthority().replaceFirst(":[0-9]+$", "");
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
        return isTls(url) || isLoopback(url);
    }

    static boolean isTls(URI url) {
        return "https".equalsIgnoreCase(url.getScheme());
    }

    static boolean isLoopback(URI url) {
        return isLoopback(host(url));
    }

    static boolean isLoopback(String host) {
        return LOOPBACK.matcher(host.toLowerCase(Locale.ROOT)).matches();
    }

    /** Without the query, which in a webhook's URL may be a secret. */
    public static String show(URI url) {
        return Text.printable(url.getScheme() + "://" + url.getRawAuthority() + url.getRawPath());
    }
}
