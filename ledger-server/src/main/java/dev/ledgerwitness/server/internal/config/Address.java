package dev.ledgerwitness.server.internal.config;

import dev.ledgerwitness.client.internal.base.http.Urls;
import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Where a server listens. Port 0 lets the system pick one. */
public record Address(String host, int port) {
    private static final Pattern FORM = Pattern.compile("(?:\\[([0-9A-Fa-f:.]+)]|([A-Za-z0-9_.-]+)):([0-9]{1,5})");
    private static final int MAX_PORT = 65_535;

    static Address parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches() || Integer.parseInt(parts.group(3)) > MAX_PORT || !hasHost(text)) {
            throw new FormatException(Text.quote(text) + " is not HOST:PORT with a port up to " + MAX_PORT
                    + ", such as 127.0.0.1:8080, 0.0.0.0:8080 or [::1]:8080");
        }
        return new Address(parts.group(1) != null ? parts.group(1) : parts.group(2), Integer.parseInt(parts.group(3)));
    }

    /** The pattern checks only the characters, and lets through the likes of {@code [1:2]} and {@code a..b}. */
    private static boolean hasHost(String address) {
        try {
            return Urls.hasHost(new URI("http://" + address));
        } catch (URISyntaxException e) {
            return false;
        }
    }

    /** Whether this names every address of the machine, and so none that a client could use. */
    public boolean isWildcard() {
        return host.matches("[0.:]+");
    }

    public boolean isLoopback() {
        return host.equals("localhost") || host.equals("::1") || host.matches("127(\\.[0-9]+){3}");
    }

    /** The URL at which this machine reaches the listener. */
    public URI url(String scheme) {
        return URI.create(scheme + "://" + (isWildcard() ? new Address("127.0.0.1", port) : this));
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
