package dev.ledgerwitness.server.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A real nginx that runs an example from the manual on loopback: one process, which writes only below its folder. */
public final class Nginx implements AutoCloseable {
    private static final Pattern LISTEN = Pattern.compile("listen \\d+");
    private static final String CONFIG = """
            daemon off; master_process off; pid nginx.pid; error_log stderr;
            events {}
            http {
              access_log off;
              client_body_temp_path tmp; proxy_temp_path tmp; fastcgi_temp_path tmp;
              uwsgi_temp_path tmp; scgi_temp_path tmp;
              gzip on; gzip_types *;
              %s
            }
            """;

    private final Process process;
    private final int port;

    private Nginx(Process process, int port) {
        this.process = process;
        this.port = port;
    }

    /** Skips the test unless nginx and these other programs are installed. */
    public static void assumeInstalled(String... others) {
        Stream.concat(Stream.of("nginx"), Stream.of(others))
                .forEach(name -> assumeTrue(find(name).isPresent(), name + " is not installed"));
    }

    static Optional<Path> find(String program) {
        String places = System.getenv().getOrDefault("PATH", "") + File.pathSeparator + "/usr/sbin";
        return Stream.of(places.split(File.pathSeparator))
                .map(place -> Path.of(place, program))
                .filter(Files::isExecutable)
                .findFirst();
    }

    /**
     * Runs a page's nginx block on a free port.
     *
     * @param substitutes for each path or address in the block, the test's own. A path may be relative to the folder
     */
    public static Nginx start(Path folder, String page, Map<String, String> substitutes) throws IOException {
        String block = Shell.codeBlock(page, "nginx");
        for (Map.Entry<String, String> substitute : substitutes.entrySet()) {
            assertThat(block).contains(substitute.getKey());
            block = block.replace(substitute.getKey(), substitute.getValue());
        }
        int port = freePort();
        assertThat(block).containsOnlyOnce("listen ").containsPattern(LISTEN);
        block = LISTEN.matcher(block).replaceFirst("listen 127.0.0.1:" + port);
        Files.writeString(folder.resolve("nginx.conf"), CONFIG.replace("%s", block));

        Path output = folder.resolve("nginx.log");
        String program = find("nginx").orElseThrow().toString();
        Process process = new ProcessBuilder(program, "-p", folder + "/", "-c", "nginx.conf")
                .redirectErrorStream(true)
                .redirectOutput(output.toFile())
                .start();
        // It writes this file once it listens.
        ServerHandle.await("nginx", () -> !process.isAlive() || Files.exists(folder.resolve("nginx.pid")));
        assertThat(process.isAlive()).as(Files.readString(output)).isTrue();
        return new Nginx(process, port);
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            return socket.getLocalPort();
        }
    }

    /** The host and port. */
    public String address() {
        return "127.0.0.1:" + port;
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
