package dev.ledgerwitness.client.internal.base.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ledgerwitness.proofs.FormatException;
import dev.ledgerwitness.proofs.internal.Text;
import java.io.IOException;
import java.net.Authenticator;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.Proxy;
import java.net.URI;
import java.net.URLDecoder;
import java.util.Base64;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The proxy that an environment variable names. No message shows its user or password. */
final class ForwardProxy {
    private static final Pattern FORM =
            Pattern.compile("(?:(?<scheme>[A-Za-z0-9]+)://)?(?:(?<user>[^:]*?)(?::(?<password>.*))?@)?"
                    + "(?<host>\\[[0-9A-Fa-f:.]+]|[A-Za-z0-9_.-]+)(?::(?<port>[0-9]{1,5}))?/?");
    private static final int CURLS_PORT = 1080;
    private static final String BARRED_IN_TUNNELS = "jdk.http.auth.tunneling.disabledSchemes";
    private static final String BARRED_ELSEWHERE = "jdk.http.auth.proxying.disabledSchemes";

    private final String variable;
    private final Proxy.Type type;
    private final String host;
    private final int port;
    private final Optional<Login> login;

    private ForwardProxy(String variable, Proxy.Type type, String host, int port, Optional<Login> login) {
        this.variable = variable;
        this.type = type;
        this.host = host;
        this.port = port;
        this.login = login;
    }

    static ForwardProxy parse(String variable, String value) {
        Matcher parts = FORM.matcher(Text.trim(value));
        if (!parts.matches()) {
            throw notAProxy(variable);
        }
        int port = parts.group("port") == null ? CURLS_PORT : Integer.parseInt(parts.group("port"));
        if (port > 0xFFFF) {
            throw notAProxy(variable);
        }
        Optional<Login> login = Optional.ofNullable(parts.group("user"))
                .map(user -> new Login(decode(user), decode(Objects.requireNonNullElse(parts.group("password"), ""))));
        String scheme =
                Objects.requireNonNullElse(parts.group("scheme"), "http").toLowerCase(Locale.ROOT);
        boolean socks = scheme.matches("socks5h?") && login.isEmpty();
        if (!socks && !scheme.equals("http")) {
            throw new FormatException(variable + " names a kind of proxy that is not supported; give an http:// proxy,"
                    + " which carries HTTPS too, or a socks5:// one that needs no password");
        }
        return new ForwardProxy(variable, socks ? Proxy.Type.SOCKS : Proxy.Type.HTTP, parts.group("host"), port, login);
    }

    private static FormatException notAProxy(String variable) {
        return new FormatException(variable + " is not a proxy's URL such as http://proxy.example:3128");
    }

    /** Undoes percent-encoding. A plus, or a percent sign that starts no escape, stands for itself. */
    private static String decode(String text) {
        return URLDecoder.decode(text.replaceAll("%(?![0-9A-Fa-f]{2})", "%25").replace("+", "%2B"), UTF_8);
    }

    /**
     * Java refuses by default to give a proxy a password for a tunnel. Yet it gives it to a server that answers 407 from
     * inside one, taking that for the proxy's word. It reads these settings only once.
     */
    static void allowPasswordsForTunnels() {
        System.getProperties().putIfAbsent(BARRED_IN_TUNNELS, "");
        System.getProperties().putIfAbsent(BARRED_ELSEWHERE, "Basic");
    }

    boolean isOnThisMachine() {
        return Urls.isLoopback(host);
    }

    /** Call it on the thread that will use the connection. */
    HttpURLConnection open(URI url) throws IOException {
        Proxy proxy = new Proxy(type, InetSocketAddress.createUnresolved(host, port));
        HttpURLConnection connection = (HttpURLConnection) url.toURL().openConnection(proxy);
        login.ifPresent(known -> {
            Login.OFFERED.remove();
            connection.setAuthenticator(known);
            if (!Urls.isTls(url)) {
                connection.setRequestProperty("Proxy-Authorization", known.basic());
            }
        });
        return connection;
    }

    /** From now on this thread's request is talking to the server, so no challenge is the proxy's. */
    static void tunnelIsOpen() {
        Login.OFFERED.set(true);
    }

    String whyLoginFailed() {
        return login.isEmpty()
                ? "the proxy wants a password; set " + variable + " to http://USER:PASSWORD@" + host + ":" + port
                : "the proxy did not accept the user and password in " + variable;
    }

    @Override
    public String toString() {
        return "the proxy " + host + ":" + port + " (" + variable + ")";
    }

    /** Answers the proxy alone, and once for each request: Java would try a wrong password twenty times. */
    private static final class Login extends Authenticator {
        private static final ThreadLocal<Boolean> OFFERED = ThreadLocal.withInitial(() -> false);

        private final String user;
        private final String password;

        Login(String user, String password) {
            this.user = user;
            this.password = password;
        }

        String basic() {
            return "Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
        }

        @Override
        protected @Nullable PasswordAuthentication getPasswordAuthentication() {
            if (getRequestorType() != RequestorType.PROXY || OFFERED.get()) {
                return null;
            }
            OFFERED.set(true);
            return new PasswordAuthentication(user, password.toCharArray());
        }
    }
}
