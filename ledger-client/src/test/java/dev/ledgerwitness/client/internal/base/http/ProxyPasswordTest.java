package dev.ledgerwitness.client.internal.base.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Java reads its settings for proxy passwords once, so the client is a process of its own. */
class ProxyPasswordTest {
    private static final String LOGIN = "Basic " + Base64.getEncoder().encodeToString("ci:hunter2".getBytes(UTF_8));

    @TempDir
    Path dir;

    private final List<String> seenByServer = new CopyOnWriteArrayList<>();

    static final class Client {
        public static void main(String[] urls) {
            for (String url : urls) {
                try {
                    System.out.println(Http.DEFAULT.get(URI.create(url), 100).status());
                } catch (NoReply e) {
                    System.out.println(e.getMessage());
                }
            }
        }
    }

    @Test
    void aServerThatAsksForTheProxysPasswordDoesNotGetIt() throws Exception {
        SSLContext tls = certifyLocalhost();
        try (ServerSocket proxy = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"))) {
            new Thread(() -> serve(proxy, tls)).start();
            String address = "127.0.0.1:" + proxy.getLocalPort();
            String server = "://localhost:" + proxy.getLocalPort();

            String statuses = run(
                    Map.of("all_proxy", "ci:hunter2@" + address, "SSL_CERT_FILE", "localhost.der"),
                    "java",
                    "-cp",
                    System.getProperty("java.class.path"),
                    Client.class.getName(),
                    "https" + server + "/proxy",
                    "https" + server + "/other",
                    "http" + server + "/plain");

            assertThat(seenByServer).as(statuses).isNotEmpty().noneMatch(request -> request.contains(LOGIN));
            assertThat(statuses.lines()).containsExactly("407", "407", "200");
        }
    }

    /** A proxy that wants a password. At the end of its tunnels, a server asks for one too, in the path's realm. */
    private void serve(ServerSocket proxy, SSLContext tls) {
        while (!proxy.isClosed()) {
            try (Socket socket = proxy.accept()) {
                String request = read(socket);
                if (!request.contains(LOGIN)) {
                    write(socket, challenge("proxy"));
                } else if (!request.startsWith("CONNECT")) {
                    write(socket, "200 OK\r\nContent-Length: 0\r\nConnection: close");
                } else {
                    write(socket, "200 OK");
                    try (Socket tunnel = tls.getSocketFactory().createSocket(socket, null, true)) {
                        String inner = read(tunnel);
                        seenByServer.add(inner);
                        write(tunnel, challenge(inner.startsWith("GET /proxy") ? "proxy" : "other"));
                    }
                }
            } catch (IOException | UncheckedIOException hungUp) {
                // The client or the test has finished with this socket.
            }
        }
    }

    private static String challenge(String realm) {
        return "407 Login\r\nProxy-Authenticate: Basic realm=\"" + realm
                + "\"\r\nContent-Length: 0\r\nConnection: close";
    }

    private static String read(Socket socket) throws IOException {
        return new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))
                .lines()
                .takeWhile(line -> !line.isEmpty())
                .collect(Collectors.joining("\n"));
    }

    private static void write(Socket socket, String reply) throws IOException {
        socket.getOutputStream().write(("HTTP/1.1 " + reply + "\r\n\r\n").getBytes(UTF_8));
    }

    private SSLContext certifyLocalhost() throws Exception {
        String options = "-genkeypair -alias tls -keyalg EC -dname CN=localhost -ext san=dns:localhost"
                + " -keystore keys.p12 -storepass secret";
        run(Map.of(), "keytool", options.split(" "));
        char[] password = "secret".toCharArray();
        KeyStore store = KeyStore.getInstance(dir.resolve("keys.p12").toFile(), password);
        Files.write(dir.resolve("localhost.der"), store.getCertificate("tls").getEncoded());
        KeyManagerFactory keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(store, password);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(keys.getKeyManagers(), null, null);
        return context;
    }

    private String run(Map<String, String> environment, String tool, String... arguments) throws Exception {
        String program = Path.of(System.getProperty("java.home"), "bin", tool).toString();
        ProcessBuilder builder = new ProcessBuilder(
                        Stream.concat(Stream.of(program), Stream.of(arguments)).toList())
                .directory(dir.toFile())
                .redirectErrorStream(true);
        builder.environment().clear();
        builder.environment().putAll(environment);
        Process process = builder.start();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
        return output;
    }
}
